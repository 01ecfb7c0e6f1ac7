(require "core")
(require "syntax.scm")
(require "evaluate.scm" &private)

(define (calculate text)
  (evaluate (parse text) {x: 3} 5))

(expect (calculate "0.1 + 0.2") 0.3)
(expect (calculate "2 * x ^ 2") 18)
(expect (calculate "(-2) ^ -1") -0.5)
(expect (calculate "2 / x") 0.66667)
(expect (calculate "1 / 0") "NaN")

(expect (unknown-names (parse "y = sin(x) + f(pi * z)") {x: 3}) ["f" "z"])
