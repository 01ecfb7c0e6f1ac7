(require "core")
(require "object")
(require "scheme")

(expect [0 5 10 1 24] [(+) (+ 5) (+ 1 2 3 4) (*) (* 2 3 4)])
(expect [-5 4 0.25 2.5] [(- 5) (- 10 1 2 3) (/ 4) (/ 20 4 2)])
(expect [1 nil 1 1 nil 1] [(< 1 2 3) (< 1 3 2) (<= 1 1 2) (= 1 1.0 1e0) (> 3 3) (>= 3 3 1)])
(expect [9 -2 7] [(max 3 9 4) (min 3 -2 4) (max 7)])
(expect [4 1.414213562373095 0] [(sqrt 16) (sqrt 2) (sqrt 0)])
(expect [1024 0.25 -8 3 1] [(expt 2 10) (expt 2 -2) (expt -2 3.0) (expt 9 0.5) (expt 0 0)])
(expect [1 nil 1 1 nil] [(even? -4) (even? 7) (even? 1e1) (odd? 3.0) (odd? 0)])
(expect [3 0.5 1 nil 1 1]
        [(inc 2) (dec 1.5) (positive? 1) (positive? 0) (negative? -1) (zero? 0.0)])
(expect [-3 -2 3 2] [(quotient -17 5) (remainder -17 5) (modulo -17 5) (abs -2)])

(expect [1 2] (let* ((a 1) ([b] [(inc a)])) [a b]))
(expect 3 (let* () 3))
(expect [11 22] (map + [1 2 3] [10 20]))
(expect ["a b!|" "c"] (map (lambda (x y z) (.. x y z)) ["a " nil] ["b" nil] ["!|" "c" "d"]))
(expect [[2 3] nil nil] [(map inc [1 2]) (map + [1] []) (map + [] [1])])
(expect [10 3 6] [(apply + 1 2 [3 4]) (apply + 1 2 []) (apply * [2 3])])

(expect [-1 1 0 -1 -1 1]
        (map string-compare ["abc" "b" nil "ab" "a\n" "é"] ["bbc" "a" nil "abc" "a " "z"]))

(expect 1 (equal? [1 (array 23 (array "a b"))] [1 (array 23 (array "a b"))]))
(expect [nil nil nil]
        [(equal? (array 1) (array 2)) (equal? (array 1) (array 1 2)) (equal? (array 1) 1)])
(define (ring) (let ((a (array 0))) (set-element a 0 a) a))
(expect 1 (equal? (ring) (ring)))
