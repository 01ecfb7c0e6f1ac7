;; Reading and writing a little at a time.
;;
;; A *port* is a source of text or a destination for it. The reading functions use the current
;; input port, which is `stdin` at first, and the writing functions the current output port, which
;; is `stdout`.
;;
;;     (define old (set-port (open "numbers.txt" "read")))
;;     (println "the first is " (read-int))
;;     (close (set-port old))
;;
;; A *character* is one UTF-8 sequence, or a byte that is not part of one. NUL bytes are skipped.
;; It is a fatal error if a file cannot be opened or written, or if a closed port is used.

(require "port/state.scm" &export stdin stdout stderr port? get-input-port get-output-port)
(require "port/open.scm" &export)
(require "port/read.scm" &export)
(require "port/write.scm" &export display println flush)
