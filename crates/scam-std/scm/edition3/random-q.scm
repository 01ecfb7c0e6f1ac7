(require "core")
(require "math")
(require "random")

;; One less than the third and fourth numbers of the minimal standard generator.
(expect [1291394885 1914720636] [(random-int) (random-int)])
(random-seed 1)
(expect 0.6013526051 (random-real))

(expect [-1 0 1] (sort (for (_ (range 1 20)) (random-range -1 2))))
(expect [0 1] (sort (for (_ (range 1 10)) (flip))))
(expect 1 (> (random-range 0 1000000000000000000000000000000) (* (random-max) (random-max))))

(define items ["a b" "" "a b" "!=" "%"])
(expect (sort items) (sort (shuffle items)))
(expect 5 (words (shuffle items)))
(expect nil (shuffle nil))
