(require "core")
(require "eval")

(define sample '(f "a b" 1e+3 [x] {k:v} `(,y ,@z) 'q ()))
(expect (read-forms (serialize sample)) [sample])
(expect (read-form "{ a }") ['{ " a }"])

(define width 6)
(expect (eval-form '(for x [1 2] (* x width))) [6 12])

(define (with-local x)
  (local-eval '(concat x width) (the-environment)))
(expect (with-local "a ") "a 6")

(expect (optimize '[x (* 6 7)]) '[x 42])
