(require "core")
(require "table")

(expect (table-row [7 1234] "x") "       7    1234  x")
(expect (column-sums [[1 2] [30 40]]) [31 42])
