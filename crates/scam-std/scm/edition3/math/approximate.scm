;; The functions whose results are approximate.

(require "digits.scm")
(require "integer.scm")
(require "decimal.scm")
(require "rounding.scm")
(require "series.scm")
(require "constants.scm")
(require "exponential.scm")
(require "trigonometry.scm")

;; Return F, a function of a decimal and DIGITS, of the number X to precision P.
(define (approximate-at f x p)
  (let ((d (parse x))
        (precision (parse-precision p)))
    (canonical (and d precision
                    (approximate precision (lambda (digits) (f d digits)))))))

;; Return X times Y to precision P, approximately. This is faster than `*` for long operands.
(define (*~ x y ?p)
  &public
  (let ((a (parse x))
        (b (parse y))
        (precision (parse-precision p)))
    (define `product
      (foreach (kept (digits-kept precision (int+ (magnitude a) (magnitude b))))
        (foreach (digits (int+ (or (positive? kept) 0) 3))
          (dec* (chop a digits) (chop b digits)))))

    (canonical (and a b precision (round-to product precision nil)))))

;; Return e to the power X, to precision P, approximately.
;;
;;     (exp 1 5)  ; 2.7183
(define (exp x ?p)
  &public (&takes number)
  (approximate-at dec-exp x p))

;; Return the logarithm of X to the base B, or the natural one if B is nil, to precision P,
;; approximately. X and B must be above 0, and B must not be 1.
;;
;;     (log 1024 2)  ; 10
(define (log x ?b ?p)
  &public (&takes number)
  (let ((d (parse x))
        (base (parse b))
        (precision (parse-precision p)))
    (define `(logarithm digits)
      (if base
          (ratio (dec-log d digits) (dec-log base digits) digits)
          (dec-log d digits)))

    (canonical (and precision
                    (dec-positive? d)
                    (or (not b) (and (dec-positive? base) (not (dec-one? base))))
                    (approximate precision logarithm)))))

;; Return X to the power Y, to precision P, approximately. X must not be negative unless Y is zero,
;; and Y must be positive if X is zero.
;;
;;     (pow 2 0.5 5)  ; 1.4142
(define (pow x y ?p)
  &public (&takes number number)
  (let ((a (parse x))
        (b (parse y))
        (precision (parse-precision p)))
    (canonical (cond
                ((not (and a b precision)) nil)
                ((dec-zero? a) (and (dec-positive? b) ZERO))
                ((dec-zero? b) ONE)
                ((dec-negative? a) nil)
                ((dec-one? a) (round-to ONE precision nil))
                (else (approximate precision (lambda (digits) (dec-pow a b digits))))))))

;; Return the sine of X radians, to precision P, approximately.
(define (sin x ?p)
  &public (&takes number)
  (approximate-at dec-sin x p))

;; Return the cosine of X radians, to precision P, approximately.
(define (cos x ?p)
  &public (&takes number)
  (approximate-at dec-cos x p))

;; Return the angle of the point (X, Y), from -π to π, to precision P, approximately. The origin
;; has no angle. A P that is no precision gives `NaN:P`.
(define (atan2 y x ?p)
  &public (&takes number number)
  (let ((a (parse y))
        (b (parse x))
        (precision (parse-precision p)))
    (if precision
        (canonical (and a b
                        (not (and (dec-zero? a) (dec-zero? b)))
                        (approximate precision (lambda (digits) (dec-atan2 a b digits)))))
        "NaN:P")))

;; Return the arctangent of X, from -π/2 to π/2, to precision P, approximately. A P that is no
;; precision gives `NaN:P`.
(define (atan x ?p)
  &public (&takes number)
  (atan2 x 1 p))

;; Return π to precision P, approximately. A P that is no precision gives `NaN:P`.
;;
;;     (get-pi -4)  ; 3.1416
(define (get-pi ?p)
  &public
  (let ((precision (parse-precision p)))
    (if precision
        (canonical (approximate precision pi))
        "NaN:P")))
