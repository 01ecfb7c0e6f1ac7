;; Uses the macro. None of its parsing is left to do when the program runs.

(require "math")
(require "interpolate.scm")

(define basket
  [{item: "apples", count: 3, price: 0.4}
   {item: "loaves", count: 2, price: 2.35}])

(define (main _)
  (for ({item: item, count: count, price: price} basket)
    (print (interpolate "{count} {item} at {price} cost {(format-fixed (* count price) 0 2)}")))
  nil)
