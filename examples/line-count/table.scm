;; Laying out columns of numbers.

(require "core")
(require "num")
(require "text")

(define `column-width &private 8)

;; Return a line of the vector NUMBERS, aligned on the right, and then LABEL.
(define (table-row numbers label)
  (concat (concat-vec (for number numbers (pad-left column-width number))) "  " label))

;; Return the sum of each column of ROWS, a vector of vectors.
(define (column-sums rows)
  (for column (indices (first rows))
    (sum (for row rows (nth column row)))))
