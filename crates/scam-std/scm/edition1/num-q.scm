(require "core")
(require "num")

(expect [(+ 999 1) (+ -5 3) (+ 007 -0) (+ nil 4)] [1000 -2 7 4])
(expect [(- 3 10) (- -3 -10) (- 5) (- nil 5)] [-7 7 5 -5])
(expect [(* -3 4) (* -3 0) (* 100000000000 100000000000)] [-12 0 10000000000000000000000])
(expect [(/ 7 2) (/ -7 2) (/ -7 -2) (/ -1 5) (/ 5 0) (/ 5)] [3 -3 3 0 "nan" "nan"])
(expect [(mod 7 -4) (mod -7 4) (mod -8 4) (mod 5 0)] [3 -3 0 "nan"])
(expect [(^ -2 3) (^ 10 22) (^ 0 0) (^ 2 -0) (^ 2 -1)] [-8 10000000000000000000000 1 1 "nan"])

(define (comparisons a b)
  (for op [< <= == >= >]
    (op a b)))

(expect (comparisons 9 10) [1 1 nil nil nil])
(expect (comparisons -0 nil) [nil 1 1 1 nil])
(expect (comparisons -1 -2) [nil nil nil 1 1])

(expect (range -2 2) [-2 -1 0 1 2])
(expect (range 3 1) nil)
(expect [(sum (range 1 100)) (sum [1 nil -30]) (sum nil)] [5050 -29 0])
