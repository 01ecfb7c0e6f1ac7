;; Totals of plain integers, worked on a whole list at a time.

(require "../core/long.scm")
(require "digits.scm")
(require "columns.scm")
(require "integer.scm")
(require "small.scm")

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
   ((not (or (findstring "0000" shape) (findstring "-" shape) (word 30 shape)))
    (words (foreach (n list) (units n))))
   ((findstring "0000000000000000000000000000000000000000" shape) (total-by int+ 0 list))
   ((findstring "-" shape) (int- (total-of-tallies (tally (drop-words "-%" list)))
                                 (total-of-tallies (tally (unsigned (matching "-%" list))))))
   (else (total-of-tallies (tally list)))))
