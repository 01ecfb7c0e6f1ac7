(require "core")
(require "shared")

(define-shared note " a\n'$b'\n")
(expect " a\n'$b'\n" note)
(expect "result" (set note nil "result"))
(expect nil note)
