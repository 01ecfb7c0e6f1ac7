;; More work on vectors: dropping repeats, grouping, pairing and testing.

(require "core")
(require "core/count.scm")
(require "core/digits.scm")

;; Return the last occurrence of each element of VEC, in order. A linker needs a library after all
;; that use it, so this is the way to drop repeated link flags.
;;
;;     (uniq-last "-lz -lssl -lm -lz")  ; "-lssl -lm -lz"
(define (uniq-last vec)
  &public &pure (&takes vector) (&gives words-of-all)
  (reverse (uniq (reverse vec))))

;; Return the elements of VEC, in order, as vectors of N. The last may be shorter.
;;
;;     (chunks 2 [1 2 3 4 5])  ; [[1 2] [3 4] [5]]
(define (chunks n vec)
  &public (&takes number vector)
  (let ((size (read-count "chunks" n)))
    ;; Make reads an index as 32 bits, and no vector is that long.
    (define `limit
      (if (findstring "0000000000" (zero-digits (filter-out "0%" size))) (words vec) size))
    ;; Each element is followed by an encoded space, or by `!_` if it ends a chunk.
    (define `ends
      (repeat-words (._. (wordlist 2 limit (patsubst "%" "!0" vec)) "!_") (words vec)))
    (define `joined
      (subst " " "" (join (subst "!" "!1" vec) ends)))

    (if (word-index? size)
        (patsubst "%!0" "%" (subst "!_" " " joined))
        (error (.. "chunks: a chunk cannot have '" n "' elements")))))

;; Return a vector of `[a b]` for each element of A and the element of B in the same place. It is
;; as long as the shorter of the two.
;;
;;     (zip [1 2 3] ["a" "b"])  ; [[1 "a"] [2 "b"]]
(define (zip a b)
  &public &pure (&takes vector vector)
  (join (addsuffix "!0" (subst "!" "!1" (wordlist 1 (words b) a)))
        (subst "!" "!1" (wordlist 1 (words a) b))))

;; Whether the innermost search has its answer. It is assigned after each call of the function
;; that is being tried, so that function is free to start another search.
(define found nil)

;; 1 if `(TEST element)` is true for an element of VEC. TEST is not evaluated after that.
(define `(search test vec)
  (begin
    (set found nil)
    (foreach (w vec)
      (or found (set found (if (test (promote w)) 1))))
    found))

;; Return 1 if `(FN element)` is true for some element of VEC. FN is not called for those after it.
;;
;;     (any? numeric? ["a" 2])  ; 1
(define (any? fn vec)
  &public &known (&takes function vector)
  (search fn vec))

;; Return 1 if `(FN element)` is true for every element of VEC, as it is when there are none. FN is
;; not called for those after one that fails.
(define (all? fn vec)
  &public &known (&takes function vector)
  (define `(fails? element)
    (not (fn element)))

  (not (search fails? vec)))
