;; Dividing naturals of any length, one digit of the quotient at a time.
;;
;; A digit of the quotient is first found as a *count*: `./` and then `q/` for each time that the
;; divisor fits. Marks that are left over follow the last slash, so `dir` and `notdir` part the
;; two.

(require "digits.scm")
(require "small.scm")
(require "columns.scm")

;; The count and the marks left over from the latest step.
(define *step* nil)

;; Divide ten times what was left over, and COLUMN, by the marks DIVISOR. COLUMN starts with `./`.
(define `(take-step column divisor)
  (set *step* (subst divisor "q/" (.. column (subst "r" (notdir *step*) "rrrrrrrrrr")))))

(define `(counts-to-columns counts)
  (subst "q/" "i" "/" "" counts))

;; Divide X by Y, which has at most three digits.
(define (divide-short x y)
  (set *step* nil)
  (foreach (divisor (run-together (subst "i i i i i i i i i i" TEN (units y))))
    (._. (untally (counts-to-columns (foreach (column (subst "." " ./" (tally x)))
                                       (take-step column divisor)
                                       (dir *step*))))
         (words (subst "i" "i " (notdir *step*))))))

;; A longer divisor is a round number, its *head* and then zeros, less a *shortfall*: 45678 is
;; 46000 less 322. Each step is a short division by the head, which takes away too much, and then
;; adds the count times the shortfall to the lower digits of the remainder. Nothing is ever taken
;; back, and carries can wait. In return a count may pass nine: with a head of 31 or more, it is at
;; most 14.

;; The lower columns of the remainder. Nothing carries out of the first.
(define *tail* nil)

;; Multiples of the shortfall are worked out when they are first needed, and stay while the divisor
;; does, as it will in modular arithmetic. These are that divisor, and the counts above one so far.
(define *divisor* nil)
(define *counts-on-hand* nil)

;; The variable that holds the shortfall times COUNT, as an addend.
(define `(multiple-name count)
  (.. "^math..times" count))

(define `(set-multiple count columns)
  (set-native (multiple-name count) (subst ".i" "i" "." "z" columns)))

;; Start on the multiples for a new divisor. LOW is the tally of its digits after the head.
(define (reset-multiples low)
  (foreach (count *counts-on-hand*)
    (native-eval (.. (multiple-name count) ":=")))
  (set *counts-on-hand* nil)
  (set-native (multiple-name "./") "z")
  (set-multiple "./q/" (complement-sum (subst "i" "" low) low)))

(declare (new-multiple count))

(define `(multiple count)
  (or (native-value (multiple-name count)) (new-multiple count)))

(define (new-multiple count)
  (define `previous
    (addprefix "." (multiple (patsubst "%q/" "%" count))))

  (set *counts-on-hand* (._. *counts-on-hand* count))
  (set-multiple count (settle (column-sums previous (native-value (multiple-name "./q/")))))
  (native-value (multiple-name count)))

;; Bring down each of COLUMNS, and return the counts. HEAD is the head of the divisor, as marks.
(define (bring-down columns head)
  (foreach (column columns)
    (take-step (subst "." "./" (firstword *tail*)) head)
    (set *tail* (carry-once (column-sums (._. (rest *tail*) column) (multiple (dir *step*)))))
    (dir *step*)))

;; Return the quotient and the remainder, given the COUNTS and a REMAINDER below twice the divisor
;; Y.
(define (finish-division counts remainder y)
  (let ((shape (shape-of (._. y remainder))))
    (define `pair
      (join shape (._. remainder y)))

    (if (findstring pair (sort pair))
        (._. (untally (settle (counts-to-columns counts))) remainder)
        (._. (untally (settle (counts-to-columns (.. counts "q/"))))
             (subtract-columns remainder y shape)))))

;; Divide by Y, which has at least four digits. XS is the column list of the dividend. YS is that
;; of Y, with a leading zero if need be for the first three columns to be from 30 to 299.
(define (divide-columns xs ys y)
  (define `low
    (nth-rest 4 ys))

  (define `head
    (subst "." "" (.. (subst "i" TEN (.. (subst "i" TEN (word 1 ys)) (word 2 ys)))
                      (word 3 ys)
                      "i")))

  (when (not (filter *divisor* y))
    (set *divisor* y)
    (reset-multiples (run-together low)))
  (set *step* nil)
  (set *tail* (wordlist 1 (words low) xs))
  (finish-division (bring-down (nth-rest (words (rrest ys)) xs) head)
                   (untally-sums (._. (notdir *step*) (subst "." "" *tail*)))
                   y))

(define (divide-long x y)
  (let ((pair (tally (.. x (if (filter "1% 2%" y) " " " 0") y))))
    (divide-columns (columns-of (firstword pair)) (columns-of (lastword pair)) y)))

;; Divide X by a power of ten that is no longer, and has ZEROS after its 1.
(define (divide-by-power-of-ten x zeros)
  (let ((parts (split-digits x zeros)))
    (._. (firstword parts) (trim-leading-zeros (or (word 2 parts) 0)))))

;; Return the quotient and the remainder of the naturals X and Y, as two words. Neither starts with
;; a zero. X-SHAPE and Y-SHAPE are their shapes.
(define (divide-naturals x y x-shape y-shape)
  &public
  (cond
   ((not (findstring y-shape x-shape)) (._. 0 x))
   ((filter (patsubst "0%" "1%" y-shape) y) (divide-by-power-of-ten x (patsubst "1%" "%" y)))
   ((findstring y-shape "000") (divide-short x y))
   (else (divide-long x y))))
