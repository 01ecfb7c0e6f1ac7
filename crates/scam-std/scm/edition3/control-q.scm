(require "core")
(require "control")

(define n 1)

(expect 2 (try (lambda () (++ n)) identity))
(expect "at 6" (try (lambda () (*= n 3) (error (.. "at " n)) (set n 0)) identity))
(expect 6 n)

(loop-while (filter-out 3 n) (-- n))
(expect 3 n)

(expect "b" (if nil "a" 1 "b" "c"))
(expect "c" (if nil "a" nil "b" "c"))
(expect 7 (coalesce nil 0.0 7 (error "not needed")))
(expect 0 (coalesce nil 0))
(expect [1 2 3] (apply-assoc cons {vec: [2 3], item: 1} ["item" "vec"]))
(expect 3 (size "é!"))
