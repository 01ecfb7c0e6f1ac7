;; The one way from a running program to the compiler.
;;
;; A request is a dictionary. The engine may answer it itself, and otherwise it goes to the standard
;; input of `scam --service`:
;;
;; | key | value |
;; | --- | --- |
;; | `action` | nil to compile; `simplify` to apply the reader options; `list` to list `env` |
;; | `text`, `file`, `edition`, `env` | what to compile, its name, and how |
;; | `reader` | the keys of the reader options that are on |
;; | `on-disk` | true to add those of the `scam.toml` above `file` |
;; | `pause-after` | stop after the first top-level form that may run one of these names |
;; | `at-once` | true if the pieces are loaded as soon as they come, so that none need come twice |
;; | `report` | `always` or `if-complete`: show the errors on standard error |
;;
;; The reply is a dictionary too:
;;
;; | key | value |
;; | --- | --- |
;; | `errors` | a vector of `[MESSAGE PLACE IS-IN-TEXT TEXT-BEFORE HELP]` |
;; | `incomplete` | true if the text ends with something open |
;; | `pieces` | the code, for `run-pieces` |
;; | `layer` | the word that adds the text's names to an environment |
;; | `names` | a vector of `[NAME KIND]`, for what the text defines or `env` holds |
;; | `requires` | the vector of the files that it requires |
;; | `repeatable` | true if nothing but the request has decided the reply |
;; | `rest` | after a pause, the text that is left |
;; | `text` | the simplified text |

(require "core")
(require "../io/bash.scm")
(require "../io/engine.scm")
(require "../io/stream.scm")

;; The linker sets these, to say how the running program was compiled.
(define `host-namespace &public (native-value "^host.namespace"))
(define `host-reader-options &public (native-value "^host.reader"))

;; The part of an environment that has the top-level names of the program, for a request that has no
;; build directory and no `report`. The linker, or the REPL, sets the variable.
(define `host-layers &public
  (if (engine-has? "compile") "host" (native-value "^host.names")))

;; `scam` puts its own path in `SCAM_EXE` for the programs that it runs.
(define `find-command
  "scam=${SCAM:-${SCAM_EXE:-scam}}; command -v -- \"$scam\" >/dev/null")

(define `no-command
  "this program needs the `scam` command: put it on PATH, or set SCAM to its path")

(define (command-line dir quiet)
  (.. "\"$scam\"" (if dir (.. " --build-dir " (quote-sh-file dir))) (if quiet " --quiet")))

(define (ask-command request dir quiet)
  (let ((lines (bash-lines (.. "if " find-command "; then " (emitting request) " | "
                               (command-line dir quiet) " --service; else echo missing; fi"))))
    (let ((reply (last lines)))
      (cond ((eq? lines "missing") (error no-command))
            ((not (dict-get "version" reply))
             (error "the `scam` command gave no answer; is SCAM set to the right program?"))
            ;; What comes before the reply was printed by macros.
            (else (write 1 (join-lines (butlast lines)))
                  reply)))))

;; Gives the compiler's reply to REQUEST. DIR is a build directory, or nil to keep nothing. Only the
;; command keeps a build directory, and shows progress and errors.
(define (ask-compiler request ?dir ?quiet) &public
  (define `whole-request
    (._. request {version: 1, namespace: host-namespace}))

  (let ((reply (if (and (engine-has? "compile") (not dir) (not (dict-get "report" request)))
                   (on-engine "compile" whole-request (native-value "^host.names"))
                   (ask-command whole-request dir quiet))))
    (if (dict-get "failure" reply)
        (error (dict-get "failure" reply))
        reply)))

;; Runs `scam` with the shell words ARGUMENTS on the program's own streams. Gives 1 if it fails.
(define (run-compiler arguments dir quiet) &public
  (define `to-program-output
    "if { : >&9; } 2>/dev/null; then exec >&9; else exec >&2; fi")

  (not (bash (.. "if " find-command "; then (" to-program-output "; exec "
                 (command-line dir quiet) " " arguments ") && echo ok; "
                 "else echo " (quote-sh-arg (.. "error: " no-command)) " >&2; fi"))))

;; Runs compiled code and gives its value. PIECES is a vector of `[VARIABLE TEXT]`; a program that
;; has the variable has that text already. The last piece ends by assigning the value, so any code
;; that it runs in turn has finished by then.
(define (run-pieces pieces) &public
  (for (piece pieces)
    (if (not (and (first piece) (native-bound? (first piece))))
        (native-eval (nth 2 piece))))
  (native-value "^value"))

;; Gives the environment ENV with the names of LAYER on top.
(define (add-layer env layer) &public
  (append (subst (._. "" layer "") " " (._. "" env "")) layer))
