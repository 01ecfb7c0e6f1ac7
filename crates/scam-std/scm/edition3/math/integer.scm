;; Exact arithmetic on plain integers, which everything else in `math` and `num` is built on.
;;
;; Operands may have leading zeros, and may be `-0`; results never do. Given anything that is not a
;; plain integer, each of `add`, `subtract`, `multiply`, `divide` and `compare` returns nil. The
;; engine has native twins of those five.
;;
;; Most arithmetic is on very short numbers, and repeats itself. So results for operands of up to
;; three digits are entered in a table of variables as they are worked out, where finding one again
;; takes a single builtin.

(require "digits.scm")
(require "small.scm")
(require "tiny.scm")
(require "columns.scm")
(require "multiplication.scm")
(require "division.scm")

;; The results of `compare`. LESS is what a predicate returns for true.
(define `LESS &public 1)
(define `EQUAL &public 2)
(define `GREATER &public 3)

;; The variable for the result of the operation OP on X and Y. No integer holds an OP, so no other
;; operands can spell the name of an entry.
(define `(entry x op y)
  (.. "^math.." x op y))

;; Return the result of the operation OP on X and Y if it is in the table, otherwise nil.
(define `(recall x op y)
  &public
  (native-value (entry x op y)))

;; Return RESULT, having entered it in the table as NAME.
(define (remember name result)
  (native-eval (.. name ":=" result))
  result)

;; The same, if RESULT is not nil and the operands, which have SHAPE, are small.
(define (remember-if-small name shape result)
  (if (and result (small? (unsigned shape)))
      (remember name result)
      result))

(declare (add x y) &public)
(declare (subtract x y) &public)
(declare (multiply x y) &public)
(declare (divide x y) &public)
(declare (compare x y) &public)

;; The operations, by way of the table.
(define (int+ x y) &public &opaque (or (recall x "+" y) (add x y)))
(define (int- x y) &public &opaque (or (recall x "_" y) (subtract x y)))
(define (int* x y) &public &opaque (or (recall x "*" y) (multiply x y)))
(define (int/ x y) &public &opaque (or (recall x "/" y) (divide x y)))
(define (int-order x y) &public (or (recall x "<" y) (compare x y)))

;; `remember` for the operation OP on the two arguments of the function that uses this, without a call.
(define `(remember-here op result)
  (foreach (value result)
    (.. (native-eval (.. (entry "$1" op "$2") ":=" value)) value)))

;; From here on, SHAPE is the shape of Y, a space and X.

(define (add-signed x y shape)
  (and (two-signed? shape)
       (remember-if-small (entry x "+" y) shape
                          (if (negative? y)
                              (int- x (unsigned y))
                              (int- y (unsigned x))))))

(define (add-by-shape x y shape)
  (cond
   ((not (two-naturals? shape)) (add-signed x y shape))
   ((small? shape) (remember (entry x "+" y) (add-small x y)))
   (else (or (and (filter 1 y) (next-without-carry x))
             (add-columns x y shape)))))

;; Return X plus Y.
(define (add x y)
  &public
  (if (both-tiny? x y)
      (remember-here "+" (add-tiny x y))
      (add-by-shape x y (inline-shape (._. y x)))))

(define (subtract-signed x y shape)
  (and (two-signed? shape)
       (remember-if-small (entry x "_" y) shape
                          (if (negative? y)
                              (int+ x (unsigned y))
                              (negate (int+ (unsigned x) y))))))

(define (subtract-by-shape x y shape)
  (cond
   ((not (two-naturals? shape)) (subtract-signed x y shape))
   ((small? shape) (remember (entry x "_" y) (subtract-small x y)))
   (else (or (and (filter 1 y) (previous-without-borrow x))
             (subtract-columns x y shape)))))

;; Return X minus Y.
(define (subtract x y)
  &public
  (if (both-tiny? x y)
      (remember-here "_" (subtract-tiny x y))
      (subtract-by-shape x y (inline-shape (._. y x)))))

;; Return LESS, EQUAL or GREATER for the first word of PAIR against the second, in byte order.
(define (compare-words pair)
  &public
  (cond
   ((findstring pair (sort pair)) LESS)
   ((word 2 (sort pair)) GREATER)
   (else EQUAL)))

(define (compare-signed x y shape)
  (and (two-signed? shape)
       (remember-if-small (entry x "<" y) shape
                          (cond
                           ((word 2 (filter "-%" shape)) (int-order (unsigned y) (unsigned x)))
                           ((not (subst 0 "" (unsigned (.. x y)))) EQUAL)
                           ((negative? x) LESS)
                           (else GREATER)))))

(define `(compare-by-shape x y shape)
  ;; With each other's shapes in front, the two are equally long.
  (define `order
    (compare-words (join shape (._. x y))))

  (cond
   ((not (two-naturals? shape)) (compare-signed x y shape))
   ((small? shape) (remember (entry x "<" y) order))
   (else order)))

;; Return LESS, EQUAL or GREATER for X against Y.
(define (compare x y)
  &public
  (if (both-tiny? x y)
      (remember-here "<" (cond ((tiny-below? x y) LESS) ((filter x y) EQUAL) (else GREATER)))
      (let ((shape (inline-shape (._. y x))))
        (compare-by-shape x y shape))))

(define *hundred-zeros* (subst 0 "0000000000" "0000000000"))

;; Return X times Y by Karatsuba's method, which needs three products of half the length. The low
;; halves have the shape HALF.
(define (multiply-by-halves x y half)
  (let ((xs (split-digits x half))
        (ys (split-digits y half)))
    (let ((high (multiply (firstword xs) (firstword ys)))
          (low (multiply (lastword xs) (lastword ys)))
          (both (multiply (add (firstword xs) (lastword xs)) (add (firstword ys) (lastword ys)))))
      (add (.. (add (.. high half) (subtract both (add high low))) half) low))))

;; Return X times Y, which starts with no zero and is no longer than X. X has over a hundred
;; digits.
(define (multiply-long x y x-shape y-shape)
  (define `hundreds
    (subst *hundred-zeros* "0 " (.. x-shape y-shape)))

  (define `max-hundreds
    (patsubst "%00" "%" MAX-DIGITS))

  (cond
   ((word max-hundreds (rest hundreds)) (too-many-digits))
   ;; Halving pays from about 400 digits, if X is less than twice as long as Y.
   ((and (findstring (subst 0 *hundred-zeros* "0000") y-shape)
         (findstring (.. x-shape 0) (.. y-shape y-shape)))
    (multiply-by-halves x y (subst "00" 1 0 "" 1 0 x-shape)))
   (else (multiply-digits x (digit-list y)))))

;; Multiply two naturals of which one starts with a zero.
(define (multiply-padded x y)
  (if (and (subst 0 "" x) (subst 0 "" y))
      (multiply (trim-leading-zeros x) (trim-leading-zeros y))
      0))

;; Return X times Y, two naturals of which Y is no longer.
(define (multiply-naturals x y x-shape y-shape)
  (cond
   ((and (findstring y-shape "0000000000")
         (findstring x-shape "0000000000000000000000000000000000000000"))
    (multiply-short x y))
   ((filter "0%" (._. x y)) (multiply-padded x y))
   ((findstring *hundred-zeros* x-shape) (multiply-long x y x-shape y-shape))
   (else (multiply-digits x (digit-list y)))))

(define (multiply-signed x y shape)
  (and (two-signed? shape)
       (remember-if-small (entry x "*" y) shape
                          (subst "--" "" "-0" 0 (.. (negative? x) (negative? y)
                                                    (int* (unsigned x) (unsigned y)))))))

;; Return X times Y.
(define (multiply x y)
  &public
  (let ((shape (inline-shape (._. y x))))
    (cond
     ((not (two-naturals? shape)) (multiply-signed x y shape))
     ((findstring shape "00 00") (remember (entry x "*" y) (multiply-small x y)))
     (else (remember-if-small (entry x "*" y) shape
                              (if (findstring (firstword shape) (lastword shape))
                                  (multiply-naturals x y (lastword shape) (firstword shape))
                                  (multiply-naturals y x (firstword shape) (lastword shape))))))))

;; Divide two naturals of which one starts with a zero. Y is not zero.
(define (divide-padded x y)
  (if (subst 0 "" x)
      (int/ (trim-leading-zeros x) (trim-leading-zeros y))
      "0 0"))

;; Return the quotient and the remainder of two plain naturals, as two words. Nil if Y is zero.
(define (divide x y)
  &public
  (let ((shape (inline-shape (._. y x))))
    (cond
     ((not (and (two-naturals? shape) (subst 0 "" y))) nil)
     ((small? shape) (remember (entry x "/" y) (divide-small x y)))
     ((filter "0%" (._. x y)) (divide-padded x y))
     (else (divide-naturals x y (lastword shape) (firstword shape))))))

;; Return 1 if the integer X is below the integer Y.
(define (int< x y)
  &public
  (findstring LESS (int-order x y)))

;; Return the quotient of two integers, rounded towards zero, and the remainder, which has the sign
;; of X. Nil if Y is zero.
(define (divide-truncating x y)
  &public
  (let ((result (int/ (unsigned x) (unsigned y))))
    (and result
         (._. (subst "--" "" "-0" 0 (.. (negative? x) (negative? y) (word 1 result)))
              (subst "-0" 0 (.. (negative? x) (word 2 result)))))))

;; Return the quotient of two integers, rounded downwards, and the remainder, which has the sign of
;; Y. Nil if Y is zero.
(define (divide-flooring x y)
  &public
  (let ((result (divide-truncating x y)))
    (if (and (filter "-" (.. (negative? x) (negative? y)))
             (filter-out 0 (word 2 result)))
        (._. (int- (word 1 result) 1) (int+ (word 2 result) y))
        result)))
