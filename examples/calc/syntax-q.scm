(require "core")
(require "syntax.scm" &private)

(expect (tokenize " 2*(x + 1.5)") [2 "*" "(" "x" "+" 1.5 ")"])

(expect (parse "r = sqrt(x)") (Assignment "r" (Call "sqrt" (Name "x"))))
(expect (parse "1 + 2 * 3") (Operation "+" (Number 1) (Operation "*" (Number 2) (Number 3))))
(expect (parse "1e-3-e") (Operation "-" (Number 1e-3) (Name "e")))
(expect (parse "1 - 2 - 3") (parse "(1 - 2) - 3"))
(expect (parse "2 ^ 3 ^ 4") (parse "2 ^ (3 ^ 4)"))
(expect (parse "-2 ^ 2") (parse "0 - (2 ^ 2)"))

(for (text ["" "1 +" "(1" "1 2" "1 = 2"])
  (expect (parse text) nil))
