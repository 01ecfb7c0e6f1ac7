;; A read-eval-print loop inside a program.
;;
;; Entries are edition 3. They share the program's globals, and have these modules required already:
;; `compile core getopts io math peg repl string utf8`. Like `compile`, this module runs the `scam`
;; command. DIR is a build directory, `.scam` if it is nil.

(require "core")
(require "io")
(require "compile/service.scm")

(define `initial-env "repl")

(define `help
  (.. "Enter expressions to evaluate them. *1 and *2 are the last two values printed.\n"
      "  :q   leave\n"
      "  :    discard the unfinished entry\n"
      "  :e   list the definitions entered so far; :E lists imported names too\n"
      "  ?    show this"))

(define (compile-entry text file env report dir quiet)
  (ask-compiler {text: text, file: file, env: env, report: report, reader: host-reader-options}
                (or dir ".scam") quiet))

(define (run-and-print {pieces: pieces})
  (let ((value (run-pieces pieces)))
    (when value
      (set-native "^*2" (native-value "^*1"))
      (set-native "^*1" value)
      (print (format value)))))

(define (list-names names)
  (for ([name kind] (uniq names))
    (print "  " name " : " kind)))

;; Reads and evaluates to the end. ENTRY is the text of an unfinished entry, and NAMES describes
;; what earlier ones have defined.
(define (read-entries dir prompts env names entry)
  (let ((line (getline (nth (if entry 2 1) prompts))))
    (define `command (strip line))
    (define `(going-on-with text)
      (read-entries dir prompts env names text))

    (cond ((eq? command ":q") nil)
          ((not line) (if entry (compile-entry entry "[entry]" env "always" dir 1)))
          ((eq? command ":") (going-on-with nil))
          ((eq? command ":e")
           (list-names names)
           (going-on-with entry))
          ((eq? command ":E")
           (list-names (dict-get "names" (ask-compiler {action: "list", env: env})))
           (going-on-with entry))
          ((and (not entry) (not (filter-out "?" command)))
           (if command (print help))
           (going-on-with nil))
          (else
           (let ((reply (compile-entry (.. entry line) "[entry]" env "if-complete" dir 1)))
             (cond ((dict-get "incomplete" reply) (going-on-with (.. entry line)))
                   ((dict-get "errors" reply) (going-on-with nil))
                   (else (run-and-print reply)
                         (read-entries dir prompts (add-layer env (dict-get "layer" reply))
                                       (append names (dict-get "names" reply)) nil))))))))

;; Reads entries from standard input and prints their values, until `:q` or the end of the input.
;; Then prints a newline and gives nil. PROMPTS is `[FIRST CONTINUATION]`, by default `["> " "+ "]`.
;; The entry `?` lists the other commands.
(define (repl ?dir ?prompts) &public
  (read-entries dir (or prompts ["> " "+ "]) initial-env nil nil)
  (print))

;; Evaluates TEXT and prints its value, as `scam -e` does. Gives nil, or 1 after it has reported
;; that TEXT does not compile. A true QUIET suppresses progress lines.
;;
;;     (repl-ep "(range 1 3)")   ; prints [1 2 3]
(define (repl-ep text ?dir ?quiet) &public
  (let ((reply (compile-entry text "[command line]" initial-env "always" dir quiet)))
    (if (dict-get "errors" reply)
        1
        (run-and-print reply))))
