;; Laying out columns of numbers.

(require "core")
(require "num")

(define `column-width &private 8)

;; Make cannot count characters, but it can count words.
(define (width text) &private
  (words (subst 0 "0 " 1 "1 " 2 "2 " 3 "3 " 4 "4 " 5 "5 " 6 "6 " 7 "7 " 8 "8 " 9 "9 " text)))

(define (pad number) &private
  (concat (concat-vec (for _ (range (width number) (- column-width 1)) " "))
          number))

;; Return a line of the vector NUMBERS, aligned on the right, and then LABEL.
(define (table-row numbers label)
  (concat (concat-vec (for number numbers (pad number))) "  " label))

;; Return the sum of each column of ROWS, a vector of vectors.
(define (column-sums rows)
  (for column (indices (first rows))
    (sum (for row rows (nth column row)))))
