;; Finding and selecting the elements of vectors.

(require "encoded.scm")
(require "long.scm")
(require "vector.scm")

;; Return the elements of VEC for which `(FN element)` is true.
;;
;;     (select-vec numeric? [1 "two" 3])  ; [1 3]
(define (select-vec fn vec)
  &public (&takes function vector)
  (strip (foreach (w vec)
           (if (fn (promote w)) w))))

;; Return the words of LIST for which `(FN word)` is true. The words are not decoded.
(define (select-words fn list)
  &public (&takes function words)
  (strip (foreach (w list)
           (if (fn w) w))))

;; Return the first element of VEC that is not nil.
(define (vec-or vec)
  &public &pure (&takes vector)
  (first (drop-words [nil] vec)))

;; `filter` visits all the copies of a word for each copy of its pattern, so drop repeated
;; patterns.
(define `(exact-patterns list)
  (sort (hide-percents list)))

;; `vec-subtract` for any A and B.
(define (subtract-exactly a b)
  (show-percents (not-matching-many (exact-patterns b) (hide-percents a))))

;; True if the words of B will not do, as they stand, as the patterns for those of A.
(define `(needs-care? a b)
  (.. (findstring "%" b) (word 2000 (._. a b))))

;; Return the words of A that are also in B, in A's order and with its repeats.
(define (vec-intersect a b)
  &public &pure (&takes vector vector) (&gives words-of-all)
  (cond ((not (needs-care? a b)) (filter b a))
        ((long? b) (subtract-exactly a (subtract-exactly a b)))
        (else (show-percents (matching (exact-patterns b) (hide-percents a))))))

;; Return the words of A that are not in B, in A's order and with its repeats.
(define (vec-subtract a b)
  &public &pure (&takes vector vector) (&gives words-of-all)
  (if (needs-care? a b)
      (subtract-exactly a b)
      (filter-out b a)))

;; The words that `first-occurrences` has still to look at.
(define unseen nil)

;; `uniq` for a LIST without `%`. It takes a step for each distinct word, or goes by halves if those
;; are many.
(define (first-occurrences list)
  (let ((distinct (sort list)))
    (cond ((not (word (words (._. 1 distinct)) list))
           list)
          ((not (word 33 distinct))
           (set unseen list)
           (foreach (_ distinct)
             (.. (firstword unseen) (set unseen (drop-words (firstword unseen) unseen)))))
          (else
           (let ((front (first-occurrences (wordlist 1 (half-count list) list))))
             (._. front (first-occurrences (not-matching-many front list))))))))

;; Return the first occurrence of each word of VEC, in order.
;;
;;     (uniq [3 1 3 2 1])  ; [3 1 2]
(define (uniq vec)
  &public &pure (&takes vector) (&gives words-of-all)
  (strip (if (findstring "%" vec)
             (show-percents (first-occurrences (hide-percents vec)))
             (first-occurrences vec))))

;; Return the position of the first element of VEC that is ITEM, counting from 1, or 0 if none is.
(define (index-of vec item)
  &public &known &pure (&takes vector) (&gives natural)
  ;; Pack VEC into one word, and cut that at ITEM.
  (let ((packed (subst " " "!_" (.. " " (strip vec) " ")))
        (target (.. "!_" [item] "!_")))
    (if (findstring target packed)
        (words (subst "!_" " " (firstword (subst target "!_x " packed))))
        0)))

;; Return the first element of VEC that is P or that starts with P and a space, where PREFIX is
;; `[P]`.
;;
;;     (assoc-initial "go" ["gone" "go west"])  ; "go west"
(define (assoc-initial prefix vec)
  &public
  (define `patterns
    (hide-percents prefix))

  (promote (show-percents (firstword (matching (._. patterns (.. (subst "!." "" patterns) "!0%"))
                                               (hide-percents vec))))))

;; Return the first vector in VECS that starts with the elements of KEYS, which must not be empty.
(define (assoc-vec keys vecs)
  &public
  (assoc-initial [keys] vecs))

;; Return the first vector in VECS whose first element is KEY.
;;
;;     (assoc "b" [["a" 1] ["b" 2]])  ; ["b" 2]
(define (assoc key vecs)
  &public
  (assoc-initial [[key]] vecs))
