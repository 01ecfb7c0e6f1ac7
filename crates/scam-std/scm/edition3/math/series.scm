;; What the approximate functions share: power series, and the choice of working digits.
;;
;; A function here that takes DIGITS works with that many significant digits, of which the last few
;; may be wrong. `approximate` asks for enough to spare. Series are summed in *fixed point*: as
;; integers that count units of the last working digit.

(require "digits.scm")
(require "integer.scm")
(require "powers.scm")
(require "decimal.scm")
(require "rounding.scm")

;; Return DIGITS and enough more to absorb an error that grows in step with DIGITS.
(define (with-spare digits)
  &public
  (int+ digits (digit-count digits)))

;; Return the value that COMPUTE, a function of DIGITS, approaches, rounded to PRECISION.
(define (approximate precision compute)
  &public
  (define `(to-digits digits)
    (compute (int+ (with-spare (within-limit digits)) 4)))

  (round-to (if (fixed? precision)
                ;; A rough result shows how many digits there are down to the place.
                (let ((rough (to-digits 3)))
                  (foreach (digits (digits-kept precision (magnitude rough)))
                    (if (or (dec-zero? rough) (int< digits 4))
                        rough
                        (to-digits digits))))
                (to-digits precision))
            precision
            nil))

;; Return A divided by B, which is not zero.
(define (ratio a b digits)
  &public
  (chop (quotient a (chop b digits) digits) digits))

;; Return D without the digits that come more than DIGITS places after the point.
(define (cut d digits)
  &public
  (round-at d (negate digits) "|"))

;; Return the integer N times the decimal D, rounded towards zero.
(define (scale n d)
  &public
  (shift (int* n (mantissa d)) (exponent d)))

;; Return the integer N divided by the natural DIVISOR, rounded towards zero.
(define (part n divisor)
  &public
  (subst "-0" 0 (.. (negative? n) (word 1 (int/ (unsigned n) divisor)))))

(define (add-terms total term k next weigh)
  (if (zero? term)
      total
      (add-terms (int+ total (weigh term k)) (next term (int+ k 1)) (int+ k 1) next weigh)))

;; Return the sum of `(WEIGH term K)` for K from 0 until the terms vanish. Term 0 is one, in fixed
;; point, and term K is `(NEXT term K)` of the one before.
(define (series digits next weigh)
  &public
  (decimal (add-terms 0 (shift 1 digits) 0 next weigh) (negate digits)))

;; The weight for a series whose terms count as they are.
(define (as-is term _k)
  &public
  term)

;; The weight for the series of atan and atanh.
(define (over-odd term k)
  (part term (int+ (int+ k k) 1)))

;; Return Z + Z·W/3 + Z·W²/5 + ..., where W is SIGN times Z². That is atanh Z for a SIGN of 1, and
;; atan Z for -1.
(define (odd-series z sign digits)
  &public
  (let ((w (cut (dec* (._. sign 0) (dec* z z)) digits)))
    (chop (dec* z (series digits (lambda (term) (scale term w)) over-odd)) digits)))
