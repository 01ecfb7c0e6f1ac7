;; Arithmetic on any number of arguments.
;;
;; Those that take many are macros, since a function cannot tell a last argument that is nil from
;; one that is missing. Each hides the function of `math` that it uses, from its own end on.

(require "math")
(require "checked.scm")

;;; One or two numbers

;; Gives X plus one.
(define (inc x) &public
  (+ (number "inc" x) 1))

;; Gives X minus one.
(define (dec x) &public
  (- (number "dec" x) 1))

;; Gives 1 if X is zero, and otherwise nil.
(define (zero? x) &public
  (= (number "zero?" x) 0))

;; Gives 1 if X is above zero, and otherwise nil.
(define (positive? x) &public
  (> (number "positive?" x) 0))

;; Gives 1 if X is below zero, and otherwise nil.
(define (negative? x) &public
  (< (number "negative?" x) 0))

;; Gives 1 if the integer N is even, and otherwise nil.
(define (even? n) &public
  (if (filter "%0 %2 %4 %6 %8" (integer "even?" n)) 1))

;; Gives 1 if the integer N is odd, and otherwise nil.
(define (odd? n) &public
  (if (filter "%1 %3 %5 %7 %9" (integer "odd?" n)) 1))

;; Gives X to the power Y. That is exact if Y is a natural number, and otherwise has 16 digits.
;;
;;     (expt 2 -2)   ; 0.25
(define (expt x y) &public
  (power "expt" x y))

;; Gives the square root of X, to 16 digits.
(define (sqrt x) &public
  (power "sqrt" x 0.5))

;; Gives what is left of X after a division by Y that rounds down. It has the sign of Y.
(define (modulo x y) &public
  (mod (number "modulo" x) (divisor "modulo" y)))

;; Gives what is left of X after a division by Y that rounds towards zero. It has the sign of X.
(define (remainder x y) &public
  (* (if (< x 0) -1 1) (mod (abs (number "remainder" x)) (abs (divisor "remainder" y)))))

;; Gives X divided by Y, rounded towards zero.
(define (quotient x y) &public
  (// (- (number "quotient" x) (remainder x (divisor "quotient" y))) y))

;; Gives X without its sign.
(define `(abs x) &public
  (abs (number "abs" x)))

;;; Any number of them

;; Gives the sum of XS, which is 0 if there are none.
(define `(+ ...xs) &public
  (combine + 0 (numbers "+" xs)))

;; Gives X minus each of XS, or the negative of X if there are none.
(define `(- x ...xs) &public
  (combine - 0 (numbers "-" (._. [x] xs))))

;; Gives the product of XS, which is 1 if there are none.
(define `(* ...xs) &public
  (combine * 1 (numbers "*" xs)))

;; Gives X divided by each of XS, or the reciprocal of X if there are none. Each quotient is rounded
;; to 16 digits.
(define `(/ x ...xs) &public
  (divide (._. [x] xs)))

;; Gives the greatest of its arguments.
(define `(max x ...xs) &public
  (extreme max (numbers "max" (._. [x] xs))))

;; Gives the least of its arguments.
(define `(min x ...xs) &public
  (extreme min (numbers "min" (._. [x] xs))))

;; Gives 1 if all of XS have the same value, and otherwise nil.
(define `(= ...xs) &public
  (ordered? = (numbers "=" xs)))

;; Gives 1 if each of XS is below the next, and otherwise nil.
;;
;;     (< 1 2 3)   ; 1
(define `(< ...xs) &public
  (ordered? < (numbers "<" xs)))

;; Gives 1 if each of XS is above the next, and otherwise nil.
(define `(> ...xs) &public
  (ordered? > (numbers ">" xs)))

;; Gives 1 if none of XS is above the next, and otherwise nil.
(define `(<= ...xs) &public
  (ordered? <= (numbers "<=" xs)))

;; Gives 1 if none of XS is below the next, and otherwise nil.
(define `(>= ...xs) &public
  (ordered? >= (numbers ">=" xs)))
