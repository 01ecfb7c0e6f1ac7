;; Opening, choosing and closing ports.

(require "core")
(require "../io/bash.scm")
(require "state.scm")
(require "window.scm")
(require "write.scm")

(define last-port 2)

(define (new-place)
  (set last-port (1+ last-port))
  (.. "^port." last-port))

(define (open-input name)
  (let ((port (InputPort (new-place) name)))
    (load-file port)
    port))

(define (open-output name redirection)
  ;; A command's own standard streams are not the program's.
  (let ((descriptor (dict-get name {"/dev/stdout": 1, "/dev/stderr": 2})))
    (if (not descriptor)
        (check-written name (bash-status (.. ": " redirection (quote-sh-target name)))))
    (OutputPort (new-place) name descriptor)))

;; Gives a new port for the file NAME. MODE is one of these strings:
;;
;; | mode | the port |
;; | --- | --- |
;; | `read` | reads what the file holds now |
;; | `write` | writes to the file, which is created or emptied now |
;; | `append` | writes at the end of the file, which is created if need be |
(define (open name mode) &public
  (cond ((not name) (error "open: the name of the file is empty"))
        ((eq? mode "read") (open-input name))
        ((eq? mode "write") (open-output name ">"))
        ((eq? mode "append") (open-output name ">>"))
        (else (error (.. "open: the mode must be \"read\", \"write\" or \"append\", not "
                         (format mode))))))

;; Makes PORT the current input port or the current output port, whichever kind it is, and gives the
;; one that it replaces.
(define (set-port port) &public
  (case (checked-port port)
    ((InputPort _ _) (set input port input))
    (else (set output port output))))

;; Closes PORT, after writing what it still holds, and gives nil.
(define (close port) &public
  (case (checked-port port)
    ((InputPort place _) (discard-input place))
    (else (flush port)))
  (set-native (closed-flag port) 1))
