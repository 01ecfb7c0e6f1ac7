;; The program's standard input and its open descriptors.

(require "core")
(require "bash.scm")
(require "engine.scm")

;; Inside `$(shell)`, descriptor 1 is a pipe to Make. An executable keeps the real one on 9. In an
;; ordinary Makefile, Linux can open Make's own again, which is safe unless it is a regular file.
(define `to-standard-output
  "{ exec >&9 || { [ ! -f /proc/$PPID/fd/1 ] && exec >>/proc/$PPID/fd/1; }; } 2>/dev/null")

(define (write-standard-output data)
  (cond ((not data) nil)
        ((filter "%!2" [data]) (print (promote (patsubst "%!2" "%" [data]))))
        ((engine-has? "write") (on-engine "write" 1 data))
        (else
         (let ((status (bash-status (.. "(" to-standard-output " || { echo closed; exit 1; }; "
                                        (emitting data) ")"))))
           (if (eq? status "closed")
               (print data)
               status)))))

;; Writes exactly DATA to the program's descriptor FD, from 0 to 7, and gives a status. Output
;; keeps its order relative to `print`.
;;
;; In a library that an ordinary Makefile includes, DATA for standard output had best end in a
;; newline. Other DATA goes to descriptor 9 if that is open, and otherwise may gain a newline.
(define (write fd data) &public (&takes any output)
  (cond ((eq? fd 1) (write-standard-output data))
        ((and (eq? fd 2) (engine-has? "write")) (on-engine "write" 2 data))
        ((not (filter "0 2 3 4 5 6 7" [fd])) (.. "not a descriptor from 0 to 7: " fd))
        ((bash (.. (emitting data) (if (filter-out 2 fd) " 2>/dev/null") " >&" fd " && echo ok"))
         nil)
        (else (.. "cannot write to descriptor " fd))))

;; Writes `(vsprintf FMT VALUES)` to the descriptor FD, with no newline added, and gives a status.
(define (vfprintf fd fmt values) &public
  (write fd (vsprintf fmt values)))

;; Writes `(sprintf FMT VALUES...)` to the descriptor FD, with no newline added, and gives a status.
;;
;;     (fprintf 2 "cannot open %q\n" name)
(define (fprintf fd fmt ...values) &public (&takes any output)
  (vfprintf fd fmt values))

;; Writes PROMPT to standard output, then reads one line of standard input and no more. Gives the
;; line with its newline, if it has one, or nil at the end of the input.
(define (getline prompt) &public
  (write-standard-output prompt)
  (bash-text "IFS= read -r line && line=$line$'\\n'; printf %s \"$line\""))
