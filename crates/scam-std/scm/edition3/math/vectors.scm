;; Making, adding up and sorting vectors of numbers.

(require "../core/long.scm")
(require "digits.scm")
(require "decimal.scm")
(require "lists.scm")
(require "range.scm")

;; Return the vector of the integers from X to Y. It is empty if Y is below X, or if either is not
;; a plain integer. A range may hold twenty million digits in all.
;;
;;     (range -1 2)  ; [-1 0 1 2]
(define (range x y)
  &public &leaf (&takes number number) (&gives numbers)
  (integer-range x y))

;; Return the words of VEC, decoded until no more nested vectors come apart.
(define (flatten vec)
  (if (findstring "!" vec)
      (let ((decoded (promote vec)))
        ;; Decoding shortens a text, or else leaves it as it is.
        (if (findstring vec decoded)
            vec
            (flatten decoded)))
      vec))

(define (add-number total text)
  (and total
       (let ((d (parse text)))
         (and d (dec+ total d)))))

;; Return the exact total of the numbers in ARGS, which may be in vectors nested to any depth.
;;
;;     (sum 1 [2 [3 0.5]])  ; 6.5
(define (sum ...args)
  &public &leaf (&takes vector) (&gives number)
  (let ((numbers (native-strip (flatten args))))
    (let ((shape (shape-of numbers)))
      (cond
       ((not (all-integers? shape)) (canonical (total-by add-number ZERO numbers)))
       ;; Only such long numbers can have a total that is written with an exponent.
       ((findstring "000000000000" shape) (canonical (decimal (integer-total numbers shape) 0)))
       (else (integer-total numbers shape))))))

;; Return a word that `sort` and `sort-by` put in the order of the number X.
;;
;;     (sort-by num-lex [10 9 -1])  ; [-1 9 10]
(define (num-lex x)
  &public
  (sort-key (parse x)))

;; Return a word for each of NUMBERS that sorts in its order. SHAPE is their shape.
(define (sort-keys numbers shape)
  (if (and (all-integers? shape)
           (not (firstword (drop-words 0 (matching "0% -0%" numbers)))))
      (foreach (pair (join (addsuffix "/" shape) numbers))
        (integer-key (notdir pair) (subst "/" "" (dir pair))))
      (foreach (n numbers)
        (num-lex n))))

;; Return the words of VEC in rising order of their numbers, and without repeats. The number of a
;; nested vector is its first element, and that of a dictionary's pair is its key.
;;
;;     (num-sort [10 9 -1])          ; [-1 9 10]
;;     (num-sort {10: "x", 9: "y"})  ; {9: "y", 10: "x"}
(define (num-sort vec)
  &public (&takes vector)
  (let ((numbers (if (findstring "!" vec)
                     (foreach (w vec)
                       (word 1 (subst "!" " !" w)))
                     (native-strip vec))))
    ;; No vector holds `!_`, and it sorts before anything that could go on with a key.
    (define `sorted
      (sort (join (addsuffix "!_" (sort-keys numbers (shape-of numbers))) vec)))

    (patsubst "%!_" "" (subst "!_" "!_ " sorted))))
