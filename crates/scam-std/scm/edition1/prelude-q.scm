(require "core")

(define (one) 1)
(define (two) 2)

(add-hook "event" "two")
(add-hook "event" "one")
(expect (run-hooks "event") "2 1")
(expect (run-hooks "other") nil)

(expect *file* "prelude-q.scm")
(expect (set-global "a b" "$(" "result") "result")
(expect (value "a b") "$(")
(expect (bound? "a b") 1)
