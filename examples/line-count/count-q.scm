(require "core")
(require "count")

(expect (comment-mark "src/main.c") "//")
(expect (comment-mark "Makefile") "#")

(expect (count-lines [] ";") [0 0 0])
(expect (count-lines ["  ;; why" "(f) ; how" "" " \t" "(g)"] ";") [2 1 2])
