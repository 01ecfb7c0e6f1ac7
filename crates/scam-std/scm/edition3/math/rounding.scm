;; Precisions, rounding and division of decimals.
;;
;; A *place* is a power of ten: -2 is the hundredths. A *precision* is a count of significant
;; digits, or `@` and a place. A *direction* is `+` for upwards, `-` for downwards, `|` for towards
;; zero, or nil for the nearest, with ties going to the even digit.

(require "digits.scm")
(require "integer.scm")
(require "powers.scm")
(require "decimal.scm")

(define `UNITS &public "@0")

;; Return true if PRECISION gives a place.
(define `(fixed? precision) &public (findstring "@" precision))

;; Return the place that the fixed PRECISION gives.
(define `(place-of precision) (subst "@" "" precision))

;; Return the precision that a program means by TEXT, or nil if it means none.
(define (parse-precision text)
  &public
  (cond
   ((not text) 16)
   ((plain-natural? text) (positive? (trim-leading-zeros text)))
   ;; A shape holds no `1`, so that can mark its start.
   ((not (subst "1+0" "" "1-0" "" 0 "" (.. 1 (shape-of text))))
    (.. "@" (int+ (subst "+" "" text) 0)))))

;; Return how many significant digits PRECISION keeps of a number that has the magnitude SIZE.
(define (digits-kept precision size)
  &public
  (if (fixed? precision)
      (int- size (place-of precision))
      precision))

;; Return true if rounding M in DIRECTION, by dropping at least one digit, takes it away from zero.
;; HEAD is what stays of M, and the first digit to go. ALONE is true if no other digit goes.
(define (away-from-zero? m head alone direction)
  (cond
   ((filter "|" direction) nil)
   ((filter "+" direction) (positive? m))
   ((filter "-" direction) (negative? m))
   ((and alone (filter "%5" head)) (filter "%15 %35 %55 %75 %95" head))
   (else (filter "%5 %6 %7 %8 %9" head))))

;; Return D rounded in DIRECTION to PLACE.
(define (round-at d place direction)
  &public
  (foreach (gap (int- (exponent d) place))
    (if (and (negative? gap) (not (dec-zero? d)))
        (foreach (head (shift (mantissa d) (int+ gap 1)))
          (decimal (if (away-from-zero? (mantissa d) head (filter -1 gap) direction)
                       (int+ (shift head -1) (.. (dec-negative? d) 1))
                       (shift head -1))
                   place))
        d)))

;; Return D rounded in DIRECTION to PRECISION.
(define (round-to d precision direction)
  &public
  (round-at d
            (if (fixed? precision)
                (place-of precision)
                (int- (magnitude d) precision))
            direction))

;; Return the first DIGITS significant digits of D.
(define (chop d digits)
  &public
  (foreach (gap (int- digits (digit-count (mantissa d))))
    (if (negative? gap)
        (decimal (shift (mantissa d) gap) (int- (exponent d) gap))
        d)))

;; Return A divided by B, having moved the mantissa of A left by PLACES first. If that is not
;; exact, a further digit 1 stands for all the rest, so that the result rounds as the true quotient
;; does.
(define (shifted-quotient a b places)
  (let ((result (int/ (shift (unsigned (mantissa a)) places) (unsigned (mantissa b))))
        (sign (subst "--" "" (.. (dec-negative? a) (dec-negative? b))))
        (e (int- (int- (exponent a) (exponent b)) places)))
    (if (or (negative? places) (positive? (word 2 result)))
        (._. (.. sign (filter-out 0 (word 1 result)) 1) (int- e 1))
        (decimal (.. sign (word 1 result)) e))))

;; Return A divided by B if that has an end, and otherwise stop the program.
(define (finite-quotient a b)
  ;; A mantissa has fewer than four factors of 2, or of 5, for each of its digits.
  (let ((q (shifted-quotient a b (int* 4 (digit-count (mantissa b))))))
    (if (findstring EQUAL (dec-order (dec* q b) a))
        q
        (too-many-digits))))

;; Return A divided by B, which is not zero, with at least one true digit more than PRECISION
;; keeps.
(define (quotient a b precision)
  &public
  (define `places-wanted
    (if (fixed? precision)
        (int- (int- (exponent a) (exponent b)) (place-of precision))
        (int+ precision (int- (digit-count (mantissa b)) (digit-count (mantissa a))))))

  (foreach (places (int+ places-wanted 1))
    (cond
     ((dec-zero? a) ZERO)
     ((int< MAX-DIGITS places) (finite-quotient a b))
     (else (shifted-quotient a b places)))))

;; Return the greatest integer not above A divided by B. Nil if B is zero.
(define (floor-quotient a b)
  &public
  (and (not (dec-zero? b))
       (round-at (quotient a b UNITS) 0 "-")))

;; Return A minus B times their `floor-quotient`. Nil if B is zero.
(define (floor-remainder a b)
  &public
  (and (not (dec-zero? b))
       (dec- a (dec* b (floor-quotient a b)))))

;; Return D written positionally, rounded to the nearest with DECIMALS digits after the point.
(define (positional d decimals)
  &public
  (let ((rounded (round-at d (negate decimals) nil)))
    (let ((digits (digit-list (shift (unsigned (mantissa rounded))
                                     (int+ (exponent rounded) decimals)))))
      (foreach (whole (int- (words digits) decimals))
        (.. (dec-negative? rounded)
            (if (positive? whole)
                (insert-point digits whole)
                (.. "0." (zeros (negate whole)) (run-together digits))))))))
