;; Long multiplication: a row for each digit of one factor, added up in columns.

(require "columns.scm")

;; The product of two digits, given as marks, as the marks of its tens, a space, and those of its
;; units.
(define `(digit-product a b)
  (subst "ci" " " "c" "i" (.. "c" (subst TEN "c" (subst "i" a b)) "i")))

;; DIGITS times the digit that has the marks M, as marks with a space between columns. The tens of
;; each product land in the column of the units before them.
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

;; With a function for each digit, the compiler works out the products.
(define (times-1 digits) (times digits "i"))
(define (times-2 digits) (times digits "ii"))
(define (times-3 digits) (times digits "iii"))
(define (times-4 digits) (times digits "iiii"))
(define (times-5 digits) (times digits "iiiii"))
(define (times-6 digits) (times digits "iiiiii"))
(define (times-7 digits) (times digits "iiiiiii"))
(define (times-8 digits) (times digits "iiiiiiii"))
(define (times-9 digits) (times digits "iiiiiiiii"))

(define *multipliers*
  (._. (native-name times-1) (native-name times-2) (native-name times-3)
       (native-name times-4) (native-name times-5) (native-name times-6)
       (native-name times-7) (native-name times-8) (native-name times-9)))

;; X times DIGIT, which is not 0, as an addend with one more column than X has digits.
(define `(row x digit)
  (define `marks
    (subst (.. " " TEN) "i " (native-call (word digit *multipliers*) x)))

  ;; Matches do not overlap, so one pass fills only every other gap.
  (subst "  " " z " "  " " z " (.. " " marks " ")))

;; The variable that holds the row for DIGIT during a multiplication.
(define `(row-name digit)
  (.. "^math..row" digit))

;; Return COLUMNS with carries made until none is above eighteen.
(define (thin-out columns)
  (if (findstring (.. "." TEN NINE) columns)
      (thin-out (carry-once columns))
      columns))

;; The columns of the product that the current row adds to.
(define *window* nil)

;; Return the natural X times the natural whose digits are the words of YS, the first of which is
;; not 0. Each different row takes a while to make, and then costs little for each of its columns.
(define (multiply-digits x ys)
  &public
  (foreach (digit (filter-out 0 (sort ys)))
    (set-native (row-name digit) (row x digit)))
  (set *window* (subst "z" "" (addprefix "." (native-value (row-name (firstword ys))))))

  ;; The window moves right by a column for each further row, and gives up the column it leaves.
  (define `leading-columns
    (foreach (digit (rest ys))
      (.. (firstword *window*)
          (set *window* (carry-once (column-sums (._. (rest *window*) ".")
                                                 (native-value (row-name digit))))))))

  (let ((sums (._. leading-columns *window*)))
    (untally (settle (if (findstring (.. "." TEN NINE) sums)
                         (thin-out sums)
                         sums)))))

;; Return the sums of the rows for the column lists XS and YS, with no carries made.
(define (add-rows xs ys)
  (if ys
      (join (subst "i" (subst "." "" (firstword ys)) xs)
            (._. "." (add-rows xs (rest ys))))))

;; Return X times Y, a natural of at most ten digits. This is quick to start, but costs more for
;; each digit of X than `multiply-digits` does.
(define (multiply-short x y)
  &public
  (let ((pair (tally (._. x y))))
    (untally-sums (subst "." "" (add-rows (columns-of (firstword pair))
                                          (columns-of (lastword pair)))))))
