;; Exact arithmetic on plain integers, which everything else in `math` and `num` is built on.
;;
;; Operands may have leading zeros, and may be `-0`; results never do. Given anything that is not a
;; plain integer, each of `add`, `subtract`, `multiply`, `divide` and `compare` returns nil. The
;; engine has native twins of those five, and of `shift`.
;;
;; Most arithmetic is on very short numbers, and repeats itself. So results for operands of up to
;; five digits in all are entered in a table of variables as they are worked out, where finding one
;; again takes a single builtin.

(require "digits.scm")
(require "columns.scm")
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

;; Return RESULT, and keep it in the variable NAME if the operands, which have SHAPE, are short.
(define (remember name shape result)
  (and (findstring (unsigned shape) "000 00,00 000")
       result
       (native-eval (.. name ":=" result)))
  result)

(declare (subtract x y) &public)

;; Return X plus Y.
(define (add x y)
  &public
  (let ((shape (inline-shape (._. y x))))
    (remember (entry x "+" y) shape
              (cond
               ((two-naturals? shape) (add-aligned (aligned x y shape)))
               ((not (two-integers? shape)) nil)
               ((negative? y) (subtract x (unsigned y)))
               (else (subtract y (unsigned x)))))))

;; Return X minus Y.
(define (subtract x y)
  &public
  (let ((shape (inline-shape (._. y x))))
    (remember (entry x "_" y) shape
              (cond
               ((two-naturals? shape) (subtract-aligned (aligned x y shape)))
               ((not (two-integers? shape)) nil)
               ((negative? y) (add x (unsigned y)))
               (else (negate (add (unsigned x) y)))))))

;; Return LESS, EQUAL or GREATER for the first word of PAIR against the second, in byte order.
(define (compare-words pair)
  &public
  (cond
   ((findstring pair (sort pair)) LESS)
   ((word 2 (sort pair)) GREATER)
   (else EQUAL)))

;; Return LESS, EQUAL or GREATER for X against Y.
(define (compare x y)
  &public
  (let ((shape (inline-shape (._. y x))))
    (remember (entry x "<" y) shape
              (cond
               ;; With each other's shapes in front, the two are equally long.
               ((two-naturals? shape) (compare-words (join shape (._. x y))))
               ((not (two-integers? shape)) nil)
               ((word 2 (filter "-%" shape)) (compare (unsigned y) (unsigned x)))
               ((not (subst 0 "" (unsigned (.. x y)))) EQUAL)
               ((negative? x) LESS)
               (else GREATER)))))

;; Return X times Y, two naturals that are not zero. SHAPE is the shape of Y, a space and X.
(define (multiply-naturals x y shape)
  (if (findstring (word 1 shape) (word 2 shape))
      (multiply-digits x (word 2 shape) (digit-list y))
      (multiply-digits y (word 1 shape) (digit-list x))))

;; Return X times Y, two naturals that are not zero, without working on the zeros at their ends.
(define (multiply-round x y)
  (let ((x-digits (trim-zeros x))
        (y-digits (trim-zeros y)))
    (.. (multiply-naturals x-digits y-digits (shape-of (._. y-digits x-digits)))
        (trailing-zeros x)
        (trailing-zeros y))))

;; Return X times Y, two naturals. SHAPE is the shape of Y, a space and X.
(define (multiply-unsigned x y shape)
  (cond
   ((not (and (subst 0 "" x) (subst 0 "" y))) 0)
   ((word MAX-DIGITS (rest (subst 0 "0 " shape))) (too-many-digits))
   ((filter "%000" (._. x y)) (multiply-round x y))
   (else (multiply-naturals x y shape))))

;; Return X times Y.
(define (multiply x y)
  &public
  (let ((shape (inline-shape (._. y x))))
    (define `magnitude
      (multiply-unsigned (unsigned x) (unsigned y) (unsigned shape)))

    (remember (entry x "*" y) shape
              (cond
               ((two-naturals? shape) (multiply-unsigned x y shape))
               ((not (two-integers? shape)) nil)
               ((word 2 (filter "-%" shape)) magnitude)
               (else (negate magnitude))))))

;; Return the quotient and the remainder of two plain naturals, as two words. Nil if Y is zero.
(define (divide x y)
  &public
  (let ((shape (inline-shape (._. y x))))
    (remember (entry x "/" y) shape
              (cond
               ((not (and (two-naturals? shape) (subst 0 "" y))) nil)
               ((not (subst 0 "" x)) "0 0")
               ((filter "0%" (._. x y)) (divide (trim-leading-zeros x) (trim-leading-zeros y)))
               (else (divide-naturals x y (word 2 shape) (word 1 shape)))))))

;; The same operations, by way of the table.
(define (int+ x y) &public (or (recall x "+" y) (add x y)))
(define (int- x y) &public (or (recall x "_" y) (subtract x y)))
(define (int* x y) &public (or (recall x "*" y) (multiply x y)))
(define (int/ x y) &public (or (recall x "/" y) (divide x y)))
(define (int-order x y) &public (or (recall x "<" y) (compare x y)))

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

;; Return COUNT, a number of digits, or stop the program if it passes the limit.
(define (within-limit count)
  &public
  (if (int< MAX-DIGITS count)
      (too-many-digits)
      count))

(define (at-least count list)
  (if (word count list)
      list
      (at-least count (._. list list list list))))

;; Return a run of COUNT zeros, or nil if COUNT is not above zero.
(define (zeros count)
  &public
  (define `some "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0")

  (and (positive? count)
       (run-together (wordlist 1 count (if (int< count 33)
                                           some
                                           (at-least (within-limit count) some))))))

;; Return the integer N times ten to the power PLACES, rounded towards zero. Neither has leading
;; zeros.
(define (shift n places)
  &public
  (cond
   ((zero? n) 0)
   ((negative? places)
    (let ((digits (digit-list n)))
      (foreach (kept (int+ (words digits) places))
        (if (positive? kept)
            (run-together (wordlist 1 kept digits))
            0))))
   (else (.. n (zeros places)))))

(define (power-by-squaring base n)
  (if (filter 1 n)
      base
      (let ((root (power-by-squaring base (word 1 (int/ n 2)))))
        (if (odd? n)
            (int* (int* root root) base)
            (int* root root)))))

;; Return about how many digits the integer BASE has when raised to the power N; never too many.
(define (power-length base n)
  (let ((digits (digit-list (unsigned base))))
    (define `log-in-hundredths
      (.. (words (rest digits)) (word (firstword digits) "00 30 47 60 69 77 84 90 95")))

    (shift (int* log-in-hundredths n) -2)))

;; Return the integer BASE to the power of the natural N. Neither has leading zeros.
(define (power base n)
  &public
  (cond
   ((zero? n) 1)
   ((filter "0 1 -1" base) (if (odd? n) base (unsigned base)))
   (else
    (if (int< 9 n)
        (within-limit (power-length base n)))
    (power-by-squaring base n))))
