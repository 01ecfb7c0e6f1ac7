;; Integer arithmetic of any size.
;;
;; An operand is digits, with an optional `-` before them. Nil, or an operand that is left out,
;; counts as 0. Results have no leading zeros and are never `-0`. It is a fatal error to need more
;; than a million digits for a number.

(require "../edition3/math/digits")
(require "../edition3/math/integer")
(require "../edition3/math/powers")
(require "../edition3/math/lists")
(require "../edition3/math/range")

;; Return A plus B.
(define (+ a b)
  (&takes number number)
  (or (recall a "+" b) (add (or a 0) (or b 0))))

;; Return A minus B. There are always two operands, so `(- 5)` is 5.
(define (- a b)
  (&takes number number)
  (or (recall a "_" b) (subtract (or a 0) (or b 0))))

;; Return A times B.
(define (* a b)
  (&takes number number)
  (or (recall a "*" b) (multiply (or a 0) (or b 0))))

(define `(quotient-and-remainder a b)
  &private
  (or (recall a "/" b) (divide-truncating (or a 0) (or b 0)) "nan nan"))

;; Return A divided by B, rounded towards zero, or `nan` if B is 0.
(define (/ a b)
  (&takes number number)
  (word 1 (quotient-and-remainder a b)))

;; Return the remainder of `(/ A B)`, which has the sign of A, or `nan` if B is 0.
(define (mod a b)
  (&takes number number)
  (word 2 (quotient-and-remainder a b)))

;; Return A to the power B, or `nan` if B is negative.
(define (^ a b)
  (&takes number number)
  (let ((base (+ a 0))
        (n (+ b 0)))
    (if (and base n (not (negative? n)))
        (power base n)
        "nan")))

(define `(order a b)
  &private
  (or (recall a "<" b) (compare (or a 0) (or b 0))))

;; Return 1 if A is below B.
(define (< a b)
  (&takes number number)
  (findstring LESS (order a b)))

;; Return 1 if A is not above B.
(define (<= a b)
  (&takes number number)
  (not (findstring GREATER (order a b))))

;; Return 1 if A equals B.
(define (== a b)
  (&takes number number)
  (if (findstring EQUAL (order a b)) 1))

;; Return 1 if A is not below B.
(define (>= a b)
  (&takes number number)
  (not (findstring LESS (order a b))))

;; Return 1 if A is above B.
(define (> a b)
  (&takes number number)
  (findstring LESS (order b a)))

;; Return the vector of the integers from LO to HI, which is empty if LO is above HI.
;;
;;     (range -1 2)  ; [-1 0 1 2]
(define (range lo hi)
  (&takes number number)
  (integer-range (or lo 0) (or hi 0)))

;; Return the total of the integers in VEC.
(define (sum vec)
  (let ((numbers (promote vec)))
    (integer-total numbers (shape-of numbers))))
