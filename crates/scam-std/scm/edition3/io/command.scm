;; Building shell commands and running them.

(require "core")
(require "bash.scm")

(define (format-shell-word code [value])
  [(cond ((filter "A" code) (quote-sh-arg value))
         ((filter "F" code) (quote-sh-file value))
         ((filter "V" code) (concat-for (element value) (quote-sh-arg element)))
         (else value))])

;; Builds a command from FMT and the vector ARGS, as `vsprintf` builds text, with these codes:
;;
;; | code | inserts |
;; | --- | --- |
;; | `%s` | the value as it is |
;; | `%A` | the value as one argument, by `quote-sh-arg` |
;; | `%F` | the value as a file name, by `quote-sh-file` |
;; | `%V` | each element of a vector as one argument |
;; | `%%` | `%` |
(define (io-vsprintf fmt args) &public
  (vsprintfx fmt args "s A F V" format-shell-word))

;; Builds a command from FMT and ARGS: see `io-vsprintf`.
;;
;;     (io-sprintf "grep %A %F" "a b" "-notes")   ; grep 'a b' './-notes'
(define (io-sprintf fmt ...args) &public
  (io-vsprintf fmt args))

;; Runs the command that `io-sprintf` builds, and gives its output as `shell` does: final newlines
;; are dropped, and the others become spaces. Its status is ignored.
(define (shellf fmt ...args) &public (&takes command)
  (bash (isolated (io-vsprintf fmt args))))

;; Runs the command that `io-sprintf` builds, and gives its exact output, split at each newline.
;; Its status is ignored.
;;
;;     (shell-lines "echo %A" "a b")   ; ["a b" ""]
(define (shell-lines fmt ...args) &public (&takes command) (&gives vector)
  (bash-lines (.. (isolated (io-vsprintf fmt args)) "; echo")))

;; A script that writes the encoded lines of COMMAND's standard output, then `!|`, those of its
;; standard error, and its status. Standard error waits in a variable, so the two cannot mix.
(define `(capturing stdin command)
  (.. "{ errors=$({ { " (emitting stdin) " 2>/dev/null | " (isolated command) " 8>&-; "
      "printf '\\n%d\\n' $? >&2; echo; } | " encode-lines " >&8; } 2>&1 | " encode-lines "); "
      "printf '!| %s' \"$errors\"; } 8>&1"))

;; Runs the command that `io-sprintf` builds, with the text STDIN as its input. Gives
;; `[STATUS STDOUT STDERR]`: its exit status and the exact text of both streams.
;;
;;     (pipe "b\na\n" "sort")   ; [0 "a\nb\n" ""]
(define (pipe stdin fmt ...args) &public (&takes output command)
  (let ((lines (bash (capturing stdin (io-vsprintf fmt args)))))
    (if lines
        (cons (lastword lines)
              (for (text (subst " " "!2" "!2!|!2" " " (butlast lines)))
                text))
        [126 nil "the command could not be started\n"])))
