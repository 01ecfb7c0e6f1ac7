(require "core")
(require "repl")

(declare answer)
(expect (repl-ep "(define answer (* 6 7))") nil)
(expect answer 42)

(expect (repl-ep "\"printed\"") nil)
(expect (repl-ep "(define answer (string-upper *1))") nil)
(expect answer "PRINTED")
