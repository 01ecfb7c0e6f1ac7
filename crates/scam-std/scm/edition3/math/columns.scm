;; Adding, subtracting and multiplying naturals of any length.
;;
;; Make cannot add, but it can put text together and replace it. So a digit becomes a *column*: a
;; `.` and one `i` for each unit. A *tally* is a number's columns run together, as in `.ii..i` for
;; 201, and a *column list* has them as words. `join` then adds all the columns of two lists at
;; once, and `subst` moves all the carries at once.
;;
;; Nothing carries out of the first word of a column list, since no space comes before it.

(require "digits.scm")

(define `TEN &public "iiiiiiiiii")
(define `NINE "iiiiiiiii")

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

;; Return COLUMNS with all carries made. No column may be above eighteen. A `c` at the end of a
;; column is a carry into it.
(define `(settle columns)
  (subst "c" "i" (ripple (subst (.. " ." TEN) "c ." columns) (.. " ." NINE) " .")))

;; Return SUMS with all carries made, and without the one out of the first column. SUMS is a column
;; list joined with another that has `z` for `.`.
(define (settle-sums sums)
  &public
  (subst TEN "" (settle (subst "z" "" sums))))

;; Return the column list for the tally A minus the equally long tally B. If B is the greater, the
;; result wraps around.
(define (subtract-tallies a b)
  &public
  ;; Nine more in each column, and a carry into the last, add up to a carry out of the first.
  ;; That gives every column enough to cancel the marks on the far side of its `z`.
  (settle-sums (subst "iiiiziiii" "z" "iizii" "z" "iizii" "z" "izi" "z"
                      (.. (join (subst "." (.. " ." NINE) a) (subst "." " z" b)) "c"))))

;; Return X and Y, as two words, with zeros in front that make them equally long and leave room for
;; a carry. SHAPE is the shape of Y, a space and X.
(define `(aligned x y shape)
  &public
  (join (foreach (shorter (firstword (sort shape)))
          (subst (._. shorter shorter) "0 0" shape))
        (._. x y)))

;; Return the sum of the two words of PAIR, which are aligned.
(define (add-aligned pair)
  &public
  (let ((tallies (tally pair)))
    (untally (settle (subst "z" "" (join (columns-of (word 1 tallies))
                                         (subst "." " z" (word 2 tallies))))))))

;; Return the first word of PAIR minus the second. They are aligned.
(define (subtract-aligned pair)
  &public
  (let ((tallies (tally (sort pair))))
    (.. (if (findstring pair (sort pair)) "-")
        (untally (subtract-tallies (lastword tallies) (firstword tallies))))))

;; The product of two digits, given in marks, as the marks of its tens, a space, and those of its
;; units.
(define `(digit-product a b)
  (subst "ci" " " "c" "i" (.. "c" (subst TEN "c" (subst "i" a b)) "i")))

;; DIGITS times the digit that has the marks M, as bare marks with a space between columns. The tens
;; of each product land in the column of the units before them.
(define `(times digits m)
  (subst 0 " "
         1 (digit-product m "i")
         2 (digit-product m "ii")
         3 (digit-product m "iii")
         4 (digit-product m "iiii")
         5 (digit-product m "iiiii")
         6 (digit-product m "iiiiii")
         7 (digit-product m "iiiiiii")
         8 (digit-product m "iiiiiiii")
         9 (digit-product m "iiiiiiiii")
         digits))

(define (times-1 digits) (times digits "i"))
(define (times-2 digits) (times digits "ii"))
(define (times-3 digits) (times digits "iii"))
(define (times-4 digits) (times digits "iiii"))
(define (times-5 digits) (times digits "iiiii"))
(define (times-6 digits) (times digits "iiiiii"))
(define (times-7 digits) (times digits "iiiiiii"))
(define (times-8 digits) (times digits "iiiiiiii"))
(define (times-9 digits) (times digits "iiiiiiiii"))

;; X times DIGIT, which is not 0, as words of marks. An empty column is a `z`, to keep its place.
(define `(row x digit)
  (define `multiplier
    (word digit (._. (native-name times-1) (native-name times-2) (native-name times-3)
                     (native-name times-4) (native-name times-5) (native-name times-6)
                     (native-name times-7) (native-name times-8) (native-name times-9))))

  (subst "  " " z " "  " " z " (.. " " (subst (.. " " TEN) "i " (native-call multiplier x)))))

;; The variable that holds the row for DIGIT during a multiplication.
(define `(row-name digit)
  (.. "^math..row" digit))

;; Carry ten out of each column that has as many.
(define `(carry-once columns)
  (subst (.. " ." TEN) "i ." columns))

;; Return COLUMNS with all carries made, however full they are.
(define (settle-fully columns)
  (if (findstring (.. TEN NINE) columns)
      (settle-fully (carry-once columns))
      (settle columns)))

;; The columns of a product that the rows still to come will add to.
(define *window* nil)

;; Return the product of the natural X and the natural whose digits are the words of YS. It is
;; faster when X is the longer. X-SHAPE is the shape of X.
(define (multiply-digits x x-shape ys)
  &public
  (foreach (digit (filter-out 0 (sort ys)))
    (set-native (row-name digit) (row x digit)))
  (set *window* (subst 0 " ." (.. 0 x-shape)))

  ;; The window moves right by a column for each row, and the column that it leaves is put out.
  (define `leading-columns
    (foreach (digit ys)
      (set *window* (carry-once (subst "z" "" (join (.. (rest *window*) " .")
                                                    (native-value (row-name digit))))))
      (firstword *window*)))

  (untally (settle-fully (._. leading-columns (rest *window*)))))
