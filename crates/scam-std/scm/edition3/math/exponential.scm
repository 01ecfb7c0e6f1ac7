;; Exponentials, logarithms and powers of decimals. DIGITS is as in `series.scm`.

(require "digits.scm")
(require "integer.scm")
(require "powers.scm")
(require "decimal.scm")
(require "rounding.scm")
(require "series.scm")
(require "constants.scm")

(define `HALF "5 -1")

;; Return e to the power X, which is below 10 in size. The series is short when X is small, so X is
;; halved, and the result squared, until its magnitude is no more than SIZE.
(define (exp-by-halving x size digits)
  (if (and (not (dec-zero? x)) (int< size (magnitude x)))
      (let ((root (exp-by-halving (dec* x HALF) size digits)))
        (chop (dec* root root) digits))
      (series digits (lambda (term k) (part (scale term x) k)) as-is)))

(define (exp-small x digits)
  (foreach (working (with-spare digits))
    (exp-by-halving (cut x working) (int- 1 (digit-count digits)) working)))

;; Return e to the power X.
(define (dec-exp x digits)
  &public
  (foreach (size (magnitude x))
    (if (int< size 2)
        (exp-small x digits)
        ;; X is K times the logarithm of 10 and a little more, and K goes to the exponent.
        (let ((unit (log-10 (int+ digits size))))
          (let ((k (cut (ratio x unit (int+ size 2)) 0)))
            (dec* (exp-small (dec- x (dec* k unit)) digits)
                  (._. 1 (scale 1 k))))))))

;; Return COUNT times what the function CONSTANT gives for DIGITS, sparing it if COUNT is zero.
(define (multiple-of constant count digits)
  (if (zero? count)
      ZERO
      (dec* (decimal count 0) (constant digits))))

;; Return the natural logarithm of X times 2 to the power TWOS. X is from 0.7 to 10.
(define (log-by-halving x twos digits)
  (if (dec< x "14 -1")
      (let ((near-one (odd-series (ratio (dec- x ONE) (dec+ x ONE) digits) 1 digits)))
        (dec+ (dec* "2 0" near-one) (multiple-of log-2 twos digits)))
      (log-by-halving (dec* x HALF) (int+ twos 1) digits)))

;; Return the natural logarithm of X, which is above zero.
(define (dec-log x digits)
  &public
  ;; Taking a power of ten out of a number just below 1 would leave two parts that cancel.
  (foreach (tens (if (and (dec< x ONE) (dec< "7 -1" x))
                     0
                     (int- (magnitude x) 1)))
    (chop (dec+ (log-by-halving (._. (mantissa x) (int- (exponent x) tens)) 0 digits)
                (multiple-of log-10 tens digits))
          digits)))

;; Return X, which is above zero and is not 1, to the power Y.
(define (dec-pow x y digits)
  &public
  ;; Each digit of Y·log X that comes before the point is one that `dec-exp` uses up.
  (foreach (size (int+ (magnitude y) (int+ (digit-count (magnitude x)) 1)))
    (foreach (working (within-limit (int+ digits (or (positive? size) 0))))
      (dec-exp (dec* (chop y working) (dec-log x working)) digits))))
