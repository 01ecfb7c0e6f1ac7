;; Tests of `version`.

(require "core")
(require "version")

(define rising
  ["0" "0.0.1" "0.9" "1.0.0-0" "1.0.0-9" "1.0.0-10" "1.0.0--" "1.0.0-A" "1.0.0-alpha"
   "1.0.0-alpha.1" "1.0.0-alpha.beta" "1.0.0-alpha-1" "1.0.0-rc.2" "1.0.0-rc.10" "1" "1.0.0.1"
   "1.2" "1.10" "10" "99999999999999999999" "100000000000000000000"])

(for ([older newer] (for (n (indices (rest rising))) (nth-rest n rising)))
  (expect [-1 1] [(version-compare older newer) (version-compare newer older)]))

(expect 0 (version-compare " v01.2\n" "1.02.0.0+build-1.x"))
(expect 0 (version-compare "1-rc.01" "1.0-rc.1"))

(define (relations a b)
  [(version<? a b) (version<=? a b) (version=? a b) (version>=? a b) (version>? a b)])

(expect [1 1 nil nil nil] (relations "4.9" "10"))
(expect [nil 1 1 1 nil] (relations "4.0" "4"))
(expect [nil nil nil 1 1] (relations "4.10" "4.9"))

(expect rising (version-sort (reverse rising)))
(expect ["0.1" "1.0" "v1" "1.0" "1 " "1+b"] (version-sort ["1.0" "v1" "1.0" "0.1" "1 " "1+b"]))
(expect nil (version-sort nil))

(define (matching requirement)
  (select-vec (lambda (v) (version-matches? requirement v))
              "0.0.3 0.3.1 0.4 1.2 1.2.3-rc.1 1.2.3 1.2.9 1.10 2"))

(expect "1.2 1.2.3 1.2.9 1.10" (matching " >= 1.2 , <2 "))
(expect "1.2 1.2.3 1.2.9 1.10" (matching "1.*"))
(expect "1.2.3 1.2.9 1.10" (matching "1.2.3"))
(expect "1.2.3-rc.1 1.2.3 1.2.9" (matching "~1.2.3-rc"))
(expect "1.2 1.2.3 1.2.9" (matching "=1.2"))
(expect "1.10 2" (matching ">1.2"))
(expect "0.3.1" (matching "^0.3"))
(expect "0.0.3" (matching "^0.0"))
(expect "0.0.3 0.3.1 0.4" (matching "<=0"))
(expect 8 (words (matching "*")))

(expect "12.2.0" (find-version "x86_64 cc (Acme 12.2.0-14) 13.1"))
(expect "1.22" (find-version "step 1. 2 ..3..4\ngo1.22."))
(expect nil (find-version "version 7, a.b"))
