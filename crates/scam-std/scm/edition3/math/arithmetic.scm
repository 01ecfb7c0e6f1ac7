;; Arithmetic, comparison, rounding and formatting.
;;
;; The commonest operations try the table of small results, then plain integers, and only then read
;; their operands as decimals.

(require "digits.scm")
(require "integer.scm")
(require "powers.scm")
(require "decimal.scm")
(require "rounding.scm")

;; Return, in canonical form, the result of the function OPERATE on the decimals for X and Y.
(define `(on-decimals operate x y)
  (let ((a (parse x))
        (b (parse y)))
    (canonical (and a b (operate a b)))))

(define (add-numbers x y) (on-decimals dec+ x y))
(define (subtract-numbers x y) (on-decimals dec- x y))
(define (multiply-numbers x y) (on-decimals dec* x y))
(define (compare-numbers x y) (dec-order (parse x) (parse y)))

;; Return X plus Y, exactly.
(define (+ x y)
  &public &opaque &known &leaf (&takes number number) (&gives number)
  (or (recall x "+" y) (add x y) (add-numbers x y)))

;; Return X minus Y, exactly.
(define (- x y)
  &public &opaque &leaf (&takes number number) (&gives number)
  (or (recall x "_" y) (subtract x y) (subtract-numbers x y)))

;; Return X times Y, exactly.
(define (* x y)
  &public &opaque &leaf (&takes number number) (&gives number)
  (or (recall x "*" y) (multiply x y) (multiply-numbers x y)))

;; Return X divided by Y if both are plain naturals, and that is an integer of at most 16 digits.
(define (whole-quotient x y)
  (and (findstring (shape-of x) "0000000000000000")
       (filtersub "%/0" "%" (subst " " "/" (int/ x y)))))

(define (divide-numbers x y p)
  (let ((a (parse x))
        (b (parse y))
        (precision (parse-precision p)))
    (canonical (and a b precision
                    (not (dec-zero? b))
                    (round-to (quotient a b precision) precision nil)))))

;; Return X divided by Y, rounded to the nearest at precision P.
;;
;;     (/ 2 3)     ; 0.6666666666666667
;;     (/ 2 3 -2)  ; 0.67
(define (/ x y ?p)
  &public &leaf (&takes number number) (&gives number)
  (or (and (not p) (whole-quotient x y))
      (divide-numbers x y p)))

;; Return the results of `//` and `mod` as two words, if X and Y are plain integers, not both
;; naturals, and are too short for either result to need an exponent.
(define (divide-signed x y)
  (let ((shape (shape-of (._. y x))))
    (and (two-signed? shape)
         (not (findstring "000000000000000000000" shape))
         (divide-flooring x y))))

(define (floor-divide-numbers x y)
  (or (word 1 (divide-signed x y))
      (on-decimals floor-quotient x y)))

(define (modulo-numbers x y)
  (or (word 2 (divide-signed x y))
      (on-decimals floor-remainder x y)))

;; Return the greatest integer that is not above X divided by Y.
;;
;;     (// -17 5)  ; -4
(define (// x y)
  &public &opaque &leaf (&takes number number) (&gives number)
  (or (word 1 (or (recall x "/" y) (divide x y)))
      (floor-divide-numbers x y)))

;; Return X minus Y times `(// X Y)`, which is zero or has the sign of Y.
;;
;;     (mod -17 5)  ; 3
(define (mod x y)
  &public &opaque &leaf (&takes number number) (&gives number)
  (or (word 2 (or (recall x "/" y) (divide x y)))
      (modulo-numbers x y)))

;; Return X to the power N, exactly. N must be a plain natural; see `pow` for other powers.
(define (^ x n)
  &public &leaf (&takes number number) (&gives number)
  (let ((d (parse x)))
    (canonical (and d
                    (plain-natural? n)
                    (dec^ d (trim-leading-zeros n))))))

;; Return X rounded to precision P, or to an integer if P is nil. DIR is `"+"` for upwards, `"-"`
;; for downwards, `"|"` for towards zero, or nil for the nearest.
;;
;;     (round 2.5)          ; 2
;;     (round 1.21 -1 "+")  ; 1.3
(define (round x ?p ?dir)
  &public (&takes number) (&gives numeric)
  (let ((d (parse x))
        (precision (if p (parse-precision p) UNITS)))
    (canonical (and d precision (round-to d precision dir)))))

;; Return the greatest integer that is not above X.
(define (floor x)
  &public (&takes number) (&gives numeric)
  (round x nil "-"))

;; Return the least integer that is not below X.
(define (ceil x)
  &public (&takes number) (&gives numeric)
  (round x nil "+"))

;; Return X without its fraction.
(define (trunc x)
  &public (&takes number) (&gives numeric)
  (round x nil "|"))

(define `(order x y)
  (or (recall x "<" y) (compare x y) (compare-numbers x y)))

;; Return 1 if X is below Y. All comparisons go by value, so `1.0` equals `1`. Non-numbers are
;; equal to each other, and below every number.
(define (< x y)
  &public &opaque &known &pure (&takes number number) (&gives truth)
  (findstring LESS (order x y)))

;; Return 1 if X is above Y.
(define (> x y)
  &public &opaque &known &pure (&takes number number) (&gives truth)
  (findstring LESS (order y x)))

;; Return 1 if X is not above Y.
(define (<= x y)
  &public &opaque &known &pure (&takes number number) (&gives truth)
  (not (findstring GREATER (order x y))))

;; Return 1 if X is not below Y.
(define (>= x y)
  &public &opaque &known &pure (&takes number number) (&gives truth)
  (not (findstring LESS (order x y))))

;; Return 1 if X equals Y.
(define (= x y)
  &public &opaque &known &pure (&takes number number) (&gives truth)
  (if (findstring EQUAL (order x y)) 1))

;; Return 1 if X does not equal Y.
(define (!= x y)
  &public &opaque &pure (&takes number number) (&gives truth)
  (not (findstring EQUAL (order x y))))

;; Return the greater of X and Y as it was written, or X if they are equal.
(define (max x y)
  &public &pure (&takes number number) (&gives numeric)
  (if (< x y) y x))

;; Return the lesser of X and Y as it was written, or X if they are equal.
(define (min x y)
  &public &pure (&takes number number) (&gives numeric)
  (if (< y x) y x))

;; Return the text of X without a leading `-`. X is not checked, nor made canonical.
(define (abs x)
  &public (&takes number) (&gives numeric)
  (if (findstring "-" x)
      (promote (patsubst "-%" "%" [x]))
      x))

;; Return the text of X with a leading `-` removed, or else added. X is not checked, nor made
;; canonical.
(define (0- x)
  &public (&takes number) (&gives numeric)
  (if (and (findstring "-" x) (filter "-%" [x]))
      (abs x)
      (.. "-" x)))

;; Return `[M E]`, where X is M times ten to the power E, and M is at least 0.1 but below 1 in
;; size. Zero gives `[0 0]`, and a non-number nil.
;;
;;     (frexp10 -123.45)  ; [-0.12345 3]
(define (frexp10 x)
  &public
  (let ((d (parse x)))
    (cond
     ((not d) nil)
     ((dec-zero? d) [0 0])
     (else (._. (.. (dec-negative? d) "0." (unsigned (mantissa d))) (magnitude d))))))

;; Return TEXT, which is ASCII, with as many spaces before it as make it WIDTH characters long.
(define (pad-number text width)
  (define `length
    (digit-count (subst "-" 0 "." 0 "nan" "000" text)))

  (.. (if width (subst 0 " " (zeros (int- width length))))
      text))

;; Return X written without an exponent, and padded on the left with spaces to at least WIDTH
;; characters. It is rounded to the nearest with DECIMALS digits after the point, or to an integer
;; with no point if DECIMALS is nil. A non-number is written `nan`.
;;
;; If DECIMALS is not nil or a plain natural, the result is `[invalid_DECIMALS]`; likewise for
;; WIDTH, `[invalid_MIN-WIDTH]`.
;;
;;     (format-fixed 3.14159 8 3)  ; "   3.142"
(define (format-fixed x ?width ?decimals)
  &public (&takes number)
  (let ((d (parse x)))
    (cond
     ((and decimals (not (plain-natural? decimals))) "[invalid_DECIMALS]")
     ((and width (not (plain-natural? width))) "[invalid_MIN-WIDTH]")
     ((not d) (pad-number "nan" width))
     (decimals (pad-number (positional d (trim-leading-zeros decimals)) width))
     (else (pad-number (basename (positional d 0)) width)))))
