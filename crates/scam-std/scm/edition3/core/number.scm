;; Counting, and recognising numbers. Arithmetic is in `math`.

(require "digits.scm")

;; Add one to N, which ends in NINES and no more nines than those.
(define (carry-over n nines)
  (declare (1+ n))
  (.. (1+ (or (patsubst (.. "%" nines) "%" n) 0))
      (subst 9 0 nines)))

(define `(trailing-nines n)
  (lastword (subst 0 " " 1 " " 2 " " 3 " " 4 " " 5 " " 6 " " 7 " " 8 " " n)))

;; Return N plus one. N is a run of digits of any length, and leading zeros keep its width.
;;
;;     (1+ 41)     ; 42
;;     (1+ "009")  ; 010
(define (1+ n)
  &public
  (define `(bump from to)
    (patsubst (.. "%" from) (.. "%" to) n))

  ;; At most one of these changes N, and none does if N ends in 9.
  (or (filter-out n (._. (bump 0 1) (bump 1 2) (bump 2 3) (bump 3 4) (bump 4 5)
                         (bump 5 6) (bump 6 7) (bump 7 8) (bump 8 9)))
      (carry-over n (trailing-nines n))))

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
;; of digits, and MIN is at least 1.
;;
;;     (urange 8 11)  ; [8 9 10 11]
(define (urange min max)
  &public
  (span (spread-digits min) (spread-digits max)))

;; Return the position of each word in LIST.
;;
;;     (indices "a b c")  ; [1 2 3]
(define (indices list)
  &public
  (if (word 21 list)
      (urange 1 (words list))
      (wordlist 1 (words list) "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20")))

;; Return S if it is written as a number, and nil otherwise. A number is an optional `-`, digits,
;; an optional point with any digits after it, and an optional exponent such as `e9` or `E-12`.
(define (numeric? s)
  &public
  ;; The outline has 01 for each run of digits, and 2 at each end, and a 3 parts those that are
  ;; valid. S can forge none of these.
  (define `outline
    (subst "E" "e" "e+" "e-" "e-0" "e0" "2-0" 20
           (.. 2 (subst 0 "01" 10 "" (zero-digits s)) 2)))

  (if (findstring outline "2012 3 201.2 3 201.012 3 201e012 3 201.e012 3 201.01e012")
      s))

;; Return true if N can be the first argument of `word`: it is all digits, and not all of them are
;; 0.
(define (word-index? n)
  &public
  (and (subst 0 "" n)
       (not (non-digits n))))
