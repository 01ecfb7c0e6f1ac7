;; What the compiler makes of a fold with `+`. `math` does not export this part.

(require "../core/digits.scm")
(require "../core/long.scm")
(require "arithmetic.scm")
(require "digits.scm")
(require "lists.scm")
(require "tiny.scm")

;; `add-all` for a VEC that is not empty.
(define (add-many start vec)
  (let ((shape (shape-of (._. start (native-strip vec)))))
    ;; Only long numbers can have a total that is written with an exponent.
    (if (and (all-integers? shape)
             (firstword start)
             (findstring start (firstword start))
             (not (findstring "000000000000" shape)))
        (integer-total (._. start (native-strip vec)) shape)
        (total-by (lambda (total word) (+ total (promote word))) start vec))))

;; Return the same as `(foldl + START VEC)`.
(define (add-all start vec)
  &public &known &leaf
  (cond ((not (firstword vec)) start)
        ((and (tiny? start) (not (long? vec)) (not (filter-out (.. 0 small-numbers) vec)))
         (words (foreach (n (._. start vec)) (count-to n))))
        (else (add-many start vec))))
