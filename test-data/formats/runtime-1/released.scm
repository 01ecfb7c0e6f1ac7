(require "core")
(require "table")

(define *seen* (new-table))

;; The settings of all the calls so far, with the latest value of each.
(define (released key value)
  &public
  (table-set key value *seen*)
  (reverse (table-dict *seen*)))
