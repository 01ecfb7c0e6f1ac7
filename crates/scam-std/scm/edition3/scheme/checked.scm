;; The arithmetic of `math`, with an error in the place of `NaN`. NAME is for the message.

(require "core")
(require "list")
(require "math")
(require "../core/digits.scm")

;; Gives X, which must be a number.
(define (number name x) &public
  (if (or (and x (not (non-digits x))) (not (eq? (* x 1) "NaN")))
      x
      (error (.. name ": not a number: " (format x)))))

;; Gives X written out in full. It must be an integer.
(define (integer name x) &public
  (if (= (trunc (number name x)) x)
      (format-fixed x)
      (error (.. name ": not an integer: " x))))

;; Gives X, which must be a number other than zero.
(define (divisor name x) &public
  (if (= (number name x) 0) (error (.. name ": division by zero")) x))

(define (numbers name vec) &public
  (for (x vec) (number name x)))

;; Combines the vector of numbers VEC from the left. Fewer than two are combined with UNIT.
(define (combine operator unit vec) &public
  (cond ((word 3 vec) (foldl operator (first vec) (rest vec)))
        ((word 2 vec) (operator (word 1 vec) (word 2 vec)))
        (vec (operator unit vec))
        (else unit)))

;; Gives 1 if TEST is true of each number in VEC and the one after it.
(define (ordered? test vec) &public
  (if (word 3 vec)
      (all? (lambda (pair) (test (word 1 pair) (word 2 pair))) (zip vec (rest vec)))
      (or (not (word 2 vec)) (and (test (word 1 vec) (word 2 vec)) 1))))

(define (divide vec) &public
  (for (x (or (rest vec) vec)) (divisor "/" x))
  (combine / 1 (numbers "/" vec)))

(define (power name x y) &public
  (cond ((!= (trunc (number name y)) y)
         (if (< (number name x) 0)
             (error (.. name ": " x " is negative, so the result is not real"))
             (pow (if (< y 0) (divisor name x) x) y)))
        ((< y 0) (/ 1 (^ (divisor name x) (format-fixed (abs y)))))
        (else (^ (number name x) (format-fixed (abs y))))))

;; Gives the one of the numbers VEC that CHOOSE prefers to all the others.
(define (extreme choose vec) &public
  (foldl choose (first vec) (rest vec)))
