;; Binding, calling and failing.

(require "core")
(require "parse")

;; `(let* ((TARGET VALUE)...) BODY...)` is like `let`, but each VALUE sees the names before it.
;;
;;     (let* ((a 1) (b [a a])) b)   ; [1 1]
(defmacro (let* [bindings ...body] position)
  (case bindings
    ((PList _ pairs)
     (foldr (lambda (pair inner) `(let (,pair) ,inner)) `(begin ,@body) pairs))
    (else (PError position "expected (let* ((TARGET VALUE)...) BODY...)"))))

;; Each row is one word: an element of each of VECTORS, with `!|` between them.
(define (map-rows function vectors)
  (define `(widen rows vec)
    (wordlist 1 (words rows) (join (addsuffix "!|" (wordlist 1 (words vec) rows)) vec)))

  (foreach (row (foldl (lambda (rows vec) (widen rows vec)) (first vectors) (rest vectors)))
    [(apply function (subst "!|" " " row))]))

;; Calls FUNCTION on the first element of each vector, then on the second, and so on until the
;; shortest ends. Gives the vector of the results.
;;
;;     (map + [1 2 3] [10 20])   ; [11 22]
(define `(map function vec ...vectors) &public
  (map-rows function (._. [vec] vectors)))

(define (apply-spread function arguments)
  (apply function (append (butlast arguments) (last arguments))))

;; Calls FUNCTION on the arguments after it, the last of which is a vector of further ones.
;;
;;     (apply + 1 2 [3 4])   ; 10
(define `(apply function argument ...arguments) &public
  (apply-spread function (._. [argument] arguments)))

;; Ends in an error whose message is PARTS, joined as `print` joins them.
;;
;;     (error "no table " name)
(define `(error ...parts) &public
  (error (concat-vec parts)))
