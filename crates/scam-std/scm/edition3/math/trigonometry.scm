;; Sines and arctangents of decimals. DIGITS is as in `series.scm`.

(require "digits.scm")
(require "integer.scm")
(require "decimal.scm")
(require "rounding.scm")
(require "series.scm")
(require "constants.scm")

(define (half-pi digits)
  (dec* (pi digits) "5 -1"))

;; Return the series for cos X if OFFSET is -1, and that for (sin X)/X if it is 1.
(define (wave-series x offset digits)
  (let ((factor (dec-negate (cut (dec* x x) digits))))
    (define `(next term k)
      (foreach (even (int+ k k))
        (part (scale term factor) (int* even (int+ even offset)))))

    (series digits next as-is)))

;; Return the sine of X plus QUARTERS quarter turns. X is below 1 in size, and QUARTERS a natural.
(define (sine-near x quarters digits)
  (let ((value (if (odd? quarters)
                   (wave-series x -1 digits)
                   (dec* x (wave-series x 1 digits)))))
    (if (filter "2 3" (word 2 (int/ quarters 4)))
        (dec-negate value)
        value)))

;; Return the sine of X, which is at least 1, plus QUARTERS quarter turns. Taking whole quarter
;; turns out of X leaves DIGITS true digits unless more than SLACK zeros follow the point, in which
;; case it is done again with more of π.
(define (sine-far x quarters slack digits)
  (let ((turn (half-pi (int+ (int+ digits slack) (magnitude x)))))
    (let ((count (round-at (ratio x turn (int+ (magnitude x) 2)) 0 nil)))
      (let ((left (dec- x (dec* count turn))))
        (if (or (dec-zero? left) (int< (magnitude left) (negate slack)))
            (sine-far x quarters (int+ slack (int+ slack digits)) digits)
            (sine-near (chop left digits) (int+ quarters (scale 1 count)) digits))))))

;; Return the sine of X, which is not negative, plus QUARTERS quarter turns.
(define (sine x quarters digits)
  (if (dec< x ONE)
      (sine-near (chop x digits) quarters digits)
      (sine-far x quarters 2 digits)))

;; Return the sine of X.
(define (dec-sin x digits)
  &public
  (sine (dec-abs x) (if (dec-negative? x) 2 0) digits))

;; Return the cosine of X.
(define (dec-cos x digits)
  &public
  (sine (dec-abs x) 1 digits))

;; Return the arctangent of X, which is from 0 to 1. The series is slow near 1, so larger angles
;; are measured from π/4.
(define (small-arctangent x digits)
  (if (dec< x "42 -2")
      (odd-series x -1 digits)
      (dec+ (dec* (pi digits) "25 -2")
            (odd-series (ratio (dec- x ONE) (dec+ x ONE) digits) -1 digits))))

;; Return the angle of the point (X, Y), where neither is negative and one is not zero.
(define (first-quadrant-angle y x digits)
  (if (dec< x y)
      (dec- (half-pi digits) (cut (small-arctangent (ratio x y digits) digits) digits))
      (small-arctangent (ratio y x digits) digits)))

;; Return the angle of the point (X, Y), which is not the origin.
(define (dec-atan2 y x digits)
  &public
  (let ((angle (first-quadrant-angle (dec-abs y) (dec-abs x) digits)))
    (let ((upper (if (dec-negative? x)
                     (dec- (pi digits) (cut angle digits))
                     angle)))
      (if (dec-negative? y)
          (dec-negate upper)
          upper))))
