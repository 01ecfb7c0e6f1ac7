;; Counting, and recognising numbers. Arithmetic is in `math`.

(require "digits.scm")

;; Return the first argument of the function that uses this, with TO in place of a final FROM. This
;; is Make's `$(1:FROM=TO)`, which takes a third of the time of `patsubst`.
(define `(change-ending from to)
  (native-var (.. "1:" from "=" to)))

(declare (1+ n))

;; Add one to N, which ends in several nines. Taking them all at once keeps the stack shallow.
(define (carry-far n)
  (foreach (nines (lastword (subst 0 " " 1 " " 2 " " 3 " " 4 " " 5 " " 6 " " 7 " " 8 " " n)))
    (.. (1+ (or (patsubst (.. "%" nines) "%" n) 0))
        (subst 9 0 nines))))

;; Add one to N if it ends in 9, and otherwise return nil. `addsuffix` passes a nil on.
(define (carry n)
  (cond ((and (filter "%99" n) (not (non-digits (native-strip n))))
         (carry-far n))
        ((filter "%9" n)
         (addsuffix 0 (1+ (or (change-ending 9 "") 0))))))

;; Return N plus one. N is a run of digits of any length, and leading zeros keep its width. Text
;; that does not end in a digit gives nil.
;;
;;     (1+ 41)        ; 42
;;     (1+ "009")     ; 010
;;     (1+ "3-beta")  ; nil
(define (1+ n)
  &public &known &pure (&takes number) (&gives successor)
  ;; At most one of these differs from N.
  (or (filter-out n (._. (change-ending 0 1) (change-ending 1 2) (change-ending 2 3)
                         (change-ending 3 4) (change-ending 4 5) (change-ending 5 6)
                         (change-ending 6 7) (change-ending 7 8) (change-ending 8 9)))
      (carry n)))

;; Return the integers from LOW to HIGH, each given as a list of digits: list the tens that they
;; span, give each of those all ten last digits, and cut off what sticks out at either end.
(define (span low high)
  (define `(tens number)
    (wordlist 2 (words number) (._. 0 number)))
  (define `(units number)
    (lastword (._. 0 number)))

  (if (or low high)
      (let ((all (patsubst "0%" "%" (foreach (ten (span (tens low) (tens high)))
                                      (addprefix ten digits)))))
        (wordlist (1+ (units low))
                  (words (nth-rest (word (1+ (units high)) "10 9 8 7 6 5 4 3 2 1") all))
                  all))
      0))

;; Return the vector of the integers from MIN to MAX, or nil if MAX is less than MIN. Both are runs
;; of digits, and MIN is at least 1. Any other text gives nil.
;;
;;     (urange 8 11)  ; [8 9 10 11]
(define (urange min max)
  &public &pure (&takes number number) (&gives numbers)
  (cond ((and (small? min) (small? max))
         (wordlist min max small-numbers))
        ((not (native-strip (non-digits (.. min max))))
         (span (spread-digits min) (spread-digits max)))))

;; Return the position of each word in LIST.
;;
;;     (indices "a b c")  ; [1 2 3]
(define (indices list)
  &public &known &pure (&takes vector) (&gives numbers)
  (if (word 100 list)
      (urange 1 (words list))
      (wordlist 1 (words list) small-numbers)))

;; Return the outline of S: 01 for each run of digits, 2 at each end, and no signs where they
;; belong. S cannot forge those digits.
(define (outline s)
  (subst "E" "e" "e+" "e-" "e-0" "e0" "2-0" 20
         (.. 2 (subst 0 "01" 10 "" (zero-digits s)) 2)))

;; Return S if it is written as a number, and nil otherwise. A number is an optional `-`, digits,
;; an optional point with any digits after it, and an optional exponent such as `e9` or `E-12`.
(define (numeric? s)
  &public &pure
  (define `valid-outlines
    "2012 3 201.2 3 201.012 3 201e012 3 201.e012 3 201.01e012")

  (and (filter "0% 1% 2% 3% 4% 5% 6% 7% 8% 9% -%" (firstword s))
       (findstring (outline s) valid-outlines)
       s))

;; Return true if N can be the first argument of `word`: it is all digits, and not all of them are
;; 0.
(define (word-index? n)
  &public &pure
  (and (subst 0 "" n)
       (not (non-digits n))))
