;; Decimal numbers: reading, writing, exact arithmetic and rounding.
;;
;; A *decimal* is two plain integers, a mantissa and an exponent, and stands for the mantissa times
;; ten to the exponent. The mantissa does not end in a zero, except that zero is `0 0`. So each
;; value has one decimal, and a huge exponent costs only its own digits. Nil stands for a
;; non-number.

(require "digits.scm")
(require "integer.scm")
(require "powers.scm")

(define `ZERO &public "0 0")
(define `ONE &public "1 0")

(define `(mantissa d) &public (firstword d))
(define `(exponent d) &public (lastword d))
(define `(dec-zero? d) &public (zero? (mantissa d)))
(define `(dec-one? d) &public (filter "1:0" (subst " " ":" d)))
(define `(dec-negative? d) &public (negative? (mantissa d)))
(define `(dec-positive? d) &public (positive? (mantissa d)))

;; Return the decimal for the integer M, which has no leading zeros, times ten to the power E.
(define (decimal m e)
  &public
  (cond
   ((not (filter "%0" m)) (._. m e))
   ((zero? m) ZERO)
   (else (._. (trim-zeros m) (int+ e (shape-length (trailing-zeros m)))))))

;; Return the decimal for the number TEXT, which has SHAPE and no exponent, times ten to the power
;; E.
(define (parse-positional text shape e)
  (decimal (subst "-0" 0 (.. (negative? text) (trim-leading-zeros (subst "." "" (unsigned text)))))
           (int- e (shape-length (suffix shape)))))

(define (parse-scientific text shape)
  (let ((parts (subst "e" " " "E" " " "+" "" (._. text shape))))
    (parse-positional (word 1 parts) (word 3 parts) (word 2 parts))))

;; Return the decimal for the number TEXT, or nil if it is a non-number.
(define (parse text)
  &public
  (let ((shape (inline-shape text)))
    (and (number-shape? shape)
         (if (or (findstring "e" text) (findstring "E" text))
             (parse-scientific text shape)
             (parse-positional text shape 0)))))

;; Return the power of ten that D, which is not zero, is just below in size: 1 for 9.9, 2 for 10.
(define (magnitude d)
  &public
  (int+ (exponent d) (digit-count (mantissa d))))

;; Return the words of DIGITS run together, with a point after the first COUNT, which is not 0.
(define (insert-point digits count)
  &public
  (run-together (.. (wordlist 1 count digits) "." (rest (nth-rest count digits)))))

;; The magnitudes above zero that need no exponent.
(define `WHOLE-SIZES " 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 ")

;; Return the canonical form of D, or `NaN` if it is nil.
(define (canonical d)
  &public
  (if d
      (let ((digits (digit-list (mantissa d))))
        (foreach (size (int+ (exponent d) (words digits)))
          (cond
           ((findstring (.. " " size " ") WHOLE-SIZES)
            (if (negative? (exponent d))
                (insert-point digits size)
                (.. (mantissa d) (zeros (exponent d)))))
           ((filter size "0 -1 -2 -3 -4 -5")
            (.. (dec-negative? d) "0." (zeros (unsigned size)) (unsigned (mantissa d))))
           (else
            (subst ".e" "e" "+-" "-" (.. (insert-point digits 1) "e+" (int- size 1)))))))
      "NaN"))

;; Return minus D.
(define (dec-negate d)
  &public
  (._. (negate (mantissa d)) (exponent d)))

;; Return D without its sign.
(define (dec-abs d)
  &public
  (._. (unsigned (mantissa d)) (exponent d)))

;; Return A plus B.
(define (dec+ a b)
  &public
  (cond
   ((dec-zero? a) b)
   ((dec-zero? b) a)
   (else
    (foreach (gap (int- (exponent a) (exponent b)))
      (if (negative? gap)
          (decimal (int+ (mantissa a) (shift (mantissa b) (unsigned gap))) (exponent a))
          (decimal (int+ (shift (mantissa a) gap) (mantissa b)) (exponent b)))))))

;; Return A minus B.
(define (dec- a b)
  &public
  (dec+ a (dec-negate b)))

;; Return A times B.
(define (dec* a b)
  &public
  (decimal (int* (mantissa a) (mantissa b)) (int+ (exponent a) (exponent b))))

;; Return D to the power of the natural N, which has no leading zeros.
(define (dec^ d n)
  &public
  (decimal (power (mantissa d) n) (int* (exponent d) n)))

;; Return DIGITS as letters that sort in the opposite order.
(define (falling digits)
  (subst 0 "j" 1 "i" 2 "h" 3 "g" 4 "f" 5 "e" 6 "d" 7 "c" 8 "b" 9 "a" digits))

;; Return a word that sorts as the integer N, which has no leading zeros, does by value. It starts
;; with a mark for each digit, so that no such word starts with another. SHAPE is the shape of N.
(define (integer-key n shape)
  &public
  (if (negative? n)
      (.. (subst 0 "-" shape) (falling (unsigned n)))
      (.. (subst 0 "x" shape) n)))

;; Return a word that sorts as D does by value. That for nil comes first.
(define (sort-key d)
  &public
  (define `(size-key size)
    (foreach (n size)
      (integer-key n (shape-of n))))

  (cond
   ((not d) "a")
   ((dec-negative? d)
    (.. "b" (size-key (negate (magnitude d))) (falling (unsigned (mantissa d))) "z"))
   ((dec-zero? d) "c")
   (else (.. "d" (size-key (magnitude d)) (mantissa d)))))

;; Return LESS, EQUAL or GREATER for A against B. Either may be nil, which is below every decimal.
(define (dec-order a b)
  &public
  (compare-words (._. (sort-key a) (sort-key b))))

;; Return 1 if A is below B.
(define (dec< a b)
  &public
  (findstring LESS (dec-order a b)))
