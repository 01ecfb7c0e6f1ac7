;; π and the logarithms of 2 and 10, to any number of digits. DIGITS is as in `series.scm`.

(require "digits.scm")
(require "integer.scm")
(require "powers.scm")
(require "decimal.scm")
(require "rounding.scm")
(require "series.scm")

;; Return a fraction, as two words, for A(0) + P(1)/Q(1)·(A(1) + P(2)/Q(2)·(A(2) + ...)). A, P and
;; Q are functions of an integer. The part from A(K) on is known to be NUMERATOR over DENOMINATOR.
(define (nested-sum k numerator denominator a p q)
  (if (zero? k)
      (._. numerator denominator)
      (let ((common (int* denominator (q k))))
        (nested-sum (int- k 1)
                    (int+ (int* common (a (int- k 1))) (int* numerator (p k)))
                    common
                    a p q))))

;; Return such a sum as a fraction, for a series that gains RATE tenths of a digit with each term.
;; That leaves only one division, which is what takes longest.
(define (rational-series rate digits a p q)
  (nested-sum (int+ (part (.. digits 0) rate) 1) 0 1 a p q))

(define `(numerator-of fraction) (decimal (firstword fraction) 0))
(define `(denominator-of fraction) (decimal (lastword fraction) 0))

;; Return FRACTION divided by the decimal DIVISOR.
(define (divide-fraction fraction divisor digits)
  (ratio (numerator-of fraction) (dec* (denominator-of fraction) divisor) digits))

;; Return M·K + C.
(define (linear m k c)
  (int+ (int* m k) c))

;; Return π, from Ramanujan's series for 3528/π.
(define (compute-pi digits)
  (define `(a k) (linear 21460 k 1123))
  (define `(p k) (int* (linear -2 k 1) (int* (linear 4 k -1) (linear 4 k -3))))
  (define `(q k) (int* 24893568 (int* k (int* k k))))

  (let ((fraction (rational-series 58 digits a p q)))
    (ratio (dec* (denominator-of fraction) "3528 0") (numerator-of fraction) digits)))

;; Return the natural logarithm of 2, from Zuniga's series for 2160 times that.
(define (compute-log-2 digits)
  (define `(a k) (linear 1794 k 1497))
  (define `(p k) (int* k (linear 2 k -1)))
  (define `(q k) (int* 216 (int* (linear 6 k 1) (linear 6 k 5))))

  (divide-fraction (rational-series 35 digits a p q) "216 1" digits))

;; Return the natural logarithm of 10/8, which is twice atanh 1/9.
(define (compute-log-5/4 digits)
  (define `(a k) 1)
  (define `(p k) (linear 2 k -1))
  (define `(q k) (linear 162 k 81))

  (divide-fraction (rational-series 19 digits a p q) "45 -1" digits))

;; Return a constant. KNOWN is its first digits. More come from COMPUTE, a function of DIGITS, and
;; are kept in the variable NAME.
(define (constant name known compute digits)
  (if (int< (digit-count (mantissa (or (native-value name) known))) digits)
      (foreach (more (int+ (within-limit digits) 2))
        (set-native name (chop (compute (int+ (with-spare more) 2)) more))))
  (chop (or (native-value name) known) digits))

;; Return π.
(define (pi digits)
  &public
  (constant "^math..pi" "3141592653589793238462643383279502884197 -39" compute-pi digits))

;; Return the natural logarithm of 2.
(define (log-2 digits)
  &public
  (constant "^math..log-2" "6931471805599453094172321214581765680755 -40" compute-log-2 digits))

;; Return the natural logarithm of 10, which is 2³ times 10/8.
(define (log-10 digits)
  &public
  (constant "^math..log-10" "2302585092994045684017991454684364207601 -39"
            (lambda (digits) (dec+ (dec* "3 0" (log-2 digits)) (compute-log-5/4 digits)))
            digits))
