(require "core")
(require "io")

(define file (shell "mktemp \"${TMPDIR:-/tmp}/io-q.XXXXXX\""))
(define text "\n a\t!0 '\\n' $(x) %s\n\nlast")

(expect (shell! (echo-command text)) (concat text "\n"))
(expect (findstring "\n" (echo-command text)) nil)
(expect (shell! "true") nil)
(expect (shell! "echo; exit 1") "\n")
(expect (xshell "echo a; echo b") "a b")

(expect (read-file file) nil)
(expect (write-file file text) nil)
(expect (read-file file) (concat text "\n"))
(expect (read-lines file 3) ["" "last"])
(expect (read-lines file 1 1) [""])

(expect (file-exists? file) 1)
(shell (concat "rm " (quote-sh-arg file)))
(expect (file-exists? file) nil)
(expect (read-lines file) nil)
