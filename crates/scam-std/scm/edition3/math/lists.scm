;; Ranges and totals of plain integers, worked on a whole list at a time.

(require "core")
(require "../core/long.scm")
(require "digits.scm")
(require "columns.scm")
(require "integer.scm")
(require "powers.scm")

;; The most digits that the elements of a range may have in all.
(define `MAX-RANGE-DIGITS 20000000)

;; Return the ten naturals that each word of PREFIXES is the start of.
(define (add-a-digit prefixes)
  (patsubst "0%" "%" (foreach (prefix prefixes)
                       (addprefix prefix "0 1 2 3 4 5 6 7 8 9"))))

;; Return COUNT naturals, rising from START. Each ten of them share all but the last digit, so
;; those prefixes are themselves a range, a tenth as long.
(define (count-up start count)
  (cond
   ((filter 1 count) start)
   ((filter 2 count) (._. start (int+ start 1)))
   (else
    (foreach (skipped (lastword (digit-list start)))
      (wordlist (int+ skipped 1) (int+ skipped count)
                (add-a-digit (count-up (shift start -1) (int+ (shift count -1) 2))))))))

;; Return the naturals from LOW to HIGH, which is not below it.
(define (natural-range low high)
  (if (findstring (shape-of high) "00")
      (wordlist (int+ low 1) (int+ high 1) (add-a-digit "0 1 2 3 4 5 6 7 8 9"))
      (foreach (count (int+ (int- high low) 1))
        (if (int< MAX-RANGE-DIGITS (int* count (digit-count high)))
            (error (.. "math: the limit on number size is " MAX-RANGE-DIGITS " digits in a range"))
            (count-up low count)))))

(define (signed-range low high)
  (cond
   ((not (negative? low)) (natural-range low high))
   ((negative? high) (addprefix "-" (reverse (natural-range (unsigned high) (unsigned low)))))
   (else (._. (signed-range low -1) (natural-range 0 high)))))

;; Return the integers from LOW to HIGH. Nil if there are none, or if either is not a plain
;; integer.
(define (integer-range low high)
  &public
  (and (filter (._. LESS EQUAL) (int-order low high))
       (signed-range (int+ low 0) (int+ high 0))))

;; Return true if every word of a list that has SHAPE is a plain integer.
(define (all-integers? shape)
  &public
  (not (subst " -0" "" 0 "" " " "" (.. " " (sort shape)))))

;; Return the total of a list of TALLIES. `suffix` takes the last column of each, and `basename`
;; all the others.
(define (total-of-tallies tallies)
  (if (findstring "i" tallies)
      (int+ (words (subst "." "" "i" "i " (suffix tallies)))
            (.. (total-of-tallies (basename tallies)) 0))
      0))

;; The total so far, in `total-by`.
(define *total* nil)

;; Return the total of START and the words of LIST, by the function PLUS.
(define (total-by plus start list)
  &public
  (set *total* start)
  (foreach (n list)
    (set *total* (plus *total* n)))
  *total*)

;; Return the total of LIST, whose words are plain integers. SHAPE is its shape.
(define (integer-total list shape)
  &public
  ;; The columns take a level of recursion each, so long numbers are added one by one.
  (cond
   ((findstring "0000000000000000000000000000000000000000" shape) (total-by int+ 0 list))
   ((findstring "-" shape) (int- (total-of-tallies (tally (drop-words "-%" list)))
                                 (total-of-tallies (tally (unsigned (matching "-%" list))))))
   (else (total-of-tallies (tally list)))))
