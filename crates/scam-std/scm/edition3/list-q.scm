;; Tests of `list`.

(require "core")
(require "list")

(expect ["%" "a b" nil "a"] (uniq-last ["a" nil "%" "a b" "a" nil "a"]))
(expect nil (uniq-last nil))

(expect [[1 2] [3 4] [5]] (chunks 2 [1 2 3 4 5]))
(expect [["a b" nil] ["!" " "]] (chunks " 2 " ["a b" nil "!" " "]))
(expect [[nil] [" "]] (chunks 1 [nil " "]))
(expect [[1 2]] (chunks 4294967297 " 1  2 "))
(expect nil (chunks 3 nil))

(expect [["a b" nil] ["%" "!"]] (zip ["a b" "%" 3] [nil "!"]))
(expect [[1 "a"]] (zip [1] ["a" "b"]))
(expect nil (zip nil [1]))

(define tried nil)

(define (noting value)
  (set tried (conj tried value))
  value)

(expect [1 nil nil] [(any? noting [nil " " 3]) (any? noting [nil]) (any? noting nil)])
(expect [nil 1 1] [(all? noting [4 nil 5]) (all? noting [6]) (all? noting nil)])
(expect [nil " " nil 4 nil 6] tried)

(expect 1 (all? (lambda (row) (any? numeric? row)) [["a" 1] [2]]))
(expect nil (any? (lambda (row) (not (any? numeric? row))) [["a" 1] [2]]))
