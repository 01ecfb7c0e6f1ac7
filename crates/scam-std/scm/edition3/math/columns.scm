;; Adding and subtracting naturals of any length.
;;
;; Make cannot add, but it can put text together and replace it. So a digit becomes a *column*: a
;; `.` and one `i` for each unit. A *tally* is a number's columns run together, as in `.ii..i` for
;; 201, and a *column list* has them as words. `join` then adds all the columns of two lists at
;; once, and `subst` moves all the carries at once.
;;
;; Nothing carries out of the first word of a column list, since no space comes before it.

(require "digits.scm")

(define `TEN &public "iiiiiiiiii")
(define `NINE &public "iiiiiiiii")

;; Return DIGITS with each digit written as a column.
(define (tally digits)
  &public
  (subst 0 "." 1 ".i" 2 ".ii" 3 ".iii" 4 ".iiii" 5 ".iiiii"
         6 ".iiiiii" 7 ".iiiiiii" 8 ".iiiiiiii" 9 ".iiiiiiiii"
         digits))

;; Return the column list for the tally T.
(define `(columns-of t)
  &public
  (subst "." " ." t))

;; Return the natural that COLUMNS stands for. No column may be above nine.
(define (untally columns)
  &public
  ;; Each zero is left as a space, and the `|` keeps those at the end.
  (define `digits
    (subst " .iiiii" 5 "5iii" 8 "8i" 9 "5ii" 7 "5i" 6 " .iii" 3 "3i" 4 " .ii" 2 " .i" 1 "." ""
           (.. " " columns "|")))

  (or (subst "|" "" (trim-blanks digits)) 0))

;; Move each `c` in COLUMNS past the nines before it, which become zeros. NINES and ZEROS are
;; equally many columns; they double at each level, so that a long run takes few.
(define (ripple columns nines zeros)
  (if (findstring (.. nines "c") columns)
      (subst (.. nines "c") (.. "c" zeros)
             (ripple columns (.. nines nines) (.. zeros zeros)))
      columns))

;; Return COLUMNS with each `c` carried into the column that it ends.
(define (take-carries columns)
  (subst "c" "i" (if (findstring (.. NINE "c") columns)
                     (ripple columns (.. " ." NINE) " .")
                     columns)))

;; Return COLUMNS with all carries made. No column may be above eighteen.
(define `(settle columns)
  &public
  ;; Passing a single nine here costs less than the call of `ripple` that it often saves.
  (take-carries (subst (.. " ." TEN) "c ." (.. " ." NINE "c") "c ." columns)))

;; Return the sums of the column list A and ADDEND, with no carries made. An *addend* is a column
;; list without the dots, in which a `z` keeps the place of a column that would be empty.
(define `(column-sums a addend)
  &public
  (subst "z" "" (join a addend)))

;; Return an addend for the tally T.
(define `(addend-of t)
  (subst "." " z" t))

;; Return the column list for the tally A minus the equally long tally B, with ten more in its
;; first column, so that it cannot be negative.
(define `(complement-sum a b)
  &public
  ;; Nine more in each column, and a carry into the last, add up to that ten. They give every
  ;; column enough marks to cancel those on the far side of its `z`.
  (settle (subst "iiiiziiii" "z" "iizii" "z" "iizii" "z" "izi" "z" "z" ""
                 (.. (join (subst "." (.. " ." NINE) a) (addend-of b)) "c"))))

;; Return COLUMNS with ten carried out of each column that has as many.
(define `(carry-once columns)
  &public
  (subst (.. " ." TEN) "i ." columns))

;; Carry all the tens out of each column of MARKS, in which a space starts every column, into one
;; more column in front. Tens gather at the start of a column, and its space moves past them.
(define `(carry-tens marks)
  (subst "<i" " " "ci" " " "c" "i" (.. "<" (subst TEN "c" " " "ic" marks) "i")))

;; Return the natural that MARKS stands for: columns without dots, with one space between them.
;; None may be above 810, which two rounds of carries bring down to 18.
(define (untally-sums marks)
  &public
  (untally (settle (subst " " " ." (carry-tens (carry-tens (.. " " marks)))))))

;; Return the naturals X and Y, as two words, with zeros in front that make them equally long and
;; leave room for a carry. SHAPE is the shape of Y, a space and X.
(define `(aligned x y shape)
  (join (foreach (shorter (firstword (sort shape)))
          (subst (._. shorter shorter) "0 0" shape))
        (._. x y)))

(define (add-tallies pair)
  (untally (settle (column-sums (columns-of (firstword pair)) (addend-of (lastword pair))))))

(define (subtract-tallies pair)
  (untally (subst TEN "" (complement-sum (lastword pair) (firstword pair)))))

;; Return the sum of the naturals X and Y. SHAPE is the shape of Y, a space and X.
(define (add-columns x y shape)
  &public
  (add-tallies (tally (aligned x y shape))))

;; Return the natural X minus the natural Y. SHAPE is the shape of Y, a space and X.
(define (subtract-columns x y shape)
  &public
  (let ((pair (aligned x y shape)))
    (.. (if (findstring pair (sort pair)) "-")
        (subtract-tallies (tally (sort pair))))))
