(require "core")
(require "math")

;; Integers, twice over: the second results come from the table.
(foreach (_pass "1 2")
  (expect (+ 99 1) 100)
  (expect (- 3 10) -7)
  (expect (* -12 12) -144)
  (expect (// 17 5) 3)
  (expect (mod 17 5) 2)
  (expect [(< 9 10) (> 9 10) (= 007 7) (!= -0 0) (<= -2 -1) (>= -2 -1)] [1 nil 1 nil 1 nil]))

;; Below 100, and just beyond.
(expect [(+ 0 0) (+ 99 99) (- 0 99) (- 99 0) (- 7 7) (- 100 99)] [0 198 -99 99 0 1])
(expect [(< 0 1) (< 0 0) (< 1 11) (< 11 1) (= 99 99) (> 100 99)] [1 nil 1 nil 1 1])
(expect [(+ "1 2" 3) (- 1 "2 3") (range "1 2" 3)] ["NaN" "NaN" nil])

;; What is in the table must not answer for other operands.
(expect (+ "99+" 1) "NaN")
(expect (+ " 99" 1) "NaN")
(expect (- "3_10" nil) "NaN")

;; Long carries and borrows.
(expect (+ 99999999999999999999999 1) 100000000000000000000000)
(expect (- 1 100000000000000000000000) -99999999999999999999999)
(expect (* 77777777777777777777 77777777777777777777) 6049382716049382715928395061728395061729)

;; Division by a short divisor, a power of ten, and a long divisor whose first guess is too great.
(expect [(// 123456789 7) (mod 123456789 7)] [17636684 1])
(expect [(// 123456089 1000) (mod 123456089 1000)] [123456 89])
(expect [(// 1098 1099) (// 10989 1099) (mod 10989 1099)] [0 9 1098])
(expect [(// -17 5) (mod -17 5) (mod 7.5 0.2) (// 1 0)] [-4 3 0.1 "NaN"])

;; Decimals and the canonical form.
(expect (+ 0.1 0.2) 0.3)
(expect (* 1e11 1e11) "1e+22")
(expect (- 0.000001 0.0000001) "9e-7")
(expect (^ -1.5 3) -3.375)
(expect (^ 10 99999999999) "1e+99999999999")
(expect [(+ "1." 1) (* nil 1) (^ 2 -1)] ["NaN" "NaN" "NaN"])
(expect [(< "x" -1e99) (= "x" "y") (= 100 1e2) (max 1.0 1) (min 2 -3)] [1 1 1 1.0 -3])
(expect [(abs -1.50) (0- 0) (0- -1e-5)] [1.50 -0 1e-5])
(expect (frexp10 -123.45) [-0.12345 3])

;; Rounding.
(expect [(round 0.5) (round 1.5) (round -2.5) (round 2.51)] [0 2 -2 3])
(expect [(floor -2.5) (ceil -2.5) (trunc -2.5)] [-3 -2 -2])
(expect [(/ 2 3 4) (/ 1000 7 "+1") (/ 1 8 2) (/ 1 3 0)] [0.6667 140 0.12 "NaN"])
(expect (/ 1e5000000000 4 "+0") "2.5e+4999999999")
(expect (format-fixed -3.14159 8 3) "  -3.142")
(expect [(format-fixed -0.004 nil 2) (format-fixed 2.5 nil 0)] [0.00 "2."])
(expect (format-fixed "x" 4) " nan")

;; Vectors.
(expect (range -2 11) [-2 -1 0 1 2 3 4 5 6 7 8 9 10 11])
(expect [(range 0 2) (range "-0" "01") (range -101 -99) (range 999 1001)]
        ["0 1 2" "0 1" "-101 -100 -99" "999 1000 1001"])
(expect [(range 210 109) (range -9 -10) (range 0 -1) (range "-" 1)] [nil nil nil nil])
(expect [(range 2 1) (range 1 2.0)] [nil nil])
(expect [(sum (range -10 100)) (sum 1 [2 [3 0.5]]) (sum) (sum 1 "x")] [4995 6.5 0 "NaN"])
(expect [(sum "007" 3) (sum 5 -5) (sum 999999999999999999999 1)] [10 0 "1e+21"])
(expect (num-sort [10 -9 -10 0 9]) [-10 -9 0 9 10])
(expect (num-sort {1e1: "c", 2.5: "b", -0.5: "a"}) {-0.5: "a", 2.5: "b", 1e1: "c"})

;; Approximate functions.
(expect (*~ 1.23456789 9.87654321 5) 12.193)
(expect [(exp 1 8) (log 10 nil 8) (log 1024 2) (pow 2 0.5 8)] [2.7182818 2.3025851 10 1.4142136])
(expect [(sin 100 6) (cos 1 6) (atan 2 6) (atan2 -1 -1 6)] [-0.506366 0.540302 1.10715 -2.35619])
(expect (get-pi 45) 3.1415926535897932384626433832795028841971694)
(expect [(exp 0) (log 1) (sin 0) (log 0) (get-pi 0)] [1 0 0 "NaN" "NaN:P"])
