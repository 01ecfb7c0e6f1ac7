;; What a port is, and which ones are current.

(require "core")

;; The names of all a port's Make variables start with its PLACE. NAME is for messages, and is the
;; name of the file if there is one. DESCRIPTOR is 1 or 2 for those streams, and nil for a file.
(data port.Port &public
  (InputPort &word place name)
  (OutputPort &word place name descriptor))

;; The port of standard input. It reads ahead, as far as the input is there to be read, so
;; `getline` and shell commands may find nothing left.
(define `stdin &public
  (InputPort "^port.0" "standard input"))

;; The port of standard output.
(define `stdout &public
  (OutputPort "^port.1" "standard output" 1))

;; The port of standard error.
(define `stderr &public
  (OutputPort "^port.2" "standard error" 2))

(define input &public stdin)
(define output &public stdout)

(define `(place-of port) &public
  (word 2 port))

(define `(name-of port) &public
  (nth 3 port))

;; The name of the variable that is true once PORT is closed.
(define `(closed-flag port) &public
  (.. (place-of port) ".closed"))

;; Gives 1 if VALUE is a port, open or closed, and otherwise nil.
(define (port? value) &public
  (case value
    ((InputPort _ _) 1)
    ((OutputPort _ _ _) 1)))

;; Gives PORT, which must be an open port.
(define (checked-port port) &public
  (cond ((not (port? port)) (error (.. "not a port: " (format port))))
        ((native-value (closed-flag port)) (error (.. "the port of " (name-of port) " is closed")))
        (else port)))

;; Gives the current input port.
(define (get-input-port) &public
  input)

;; Gives the current output port.
(define (get-output-port) &public
  output)
