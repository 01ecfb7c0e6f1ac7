;; Environments, and evaluation in them.

(require "core")
(require "parse")
(require "../compile/service.scm")
(require "read.scm")
(require "write.scm")

;; The names that evaluation has added to the interaction environment.
(define interaction-layers nil)

;; Gives the environment that evaluation uses by default. It starts with the names of the REPL, of
;; this module and of the top level of the program's entry file. What is defined in it stays.
(define (interaction-environment) &public
  "interaction")

;; `(the-environment)` gives the names that are in scope where it stands, with the values of the
;; local variables, on top of the interaction environment. What is defined in such an environment is
;; known to that one evaluation only.
(defmacro (the-environment arguments position)
  (if arguments
      (PError position "`the-environment` takes no arguments")
      '(current-env)))

(define (interaction? env)
  (or (not env) (eq? env (interaction-environment))))

;; ENV as the compiler knows it. The linker, or the REPL, sets `^host.names`.
(define (layers env)
  (._. ["repl" ["module" "eval"]] (native-value "^host.names") interaction-layers
       (if (not (interaction? env)) env)))

;; Gives the names of the executable macros in the interaction environment.
(define (executable-macros edition) &public
  (append-for ([name kind] (dict-get "names" (ask-compiler {action: "list", env: (layers nil),
                                                            edition: edition})))
    (if (findstring "executable" kind) [name])))

;; Adds LAYER to ENV, and gives the environment that has it.
(define (extend env layer) &public
  (if (interaction? env)
      (set interaction-layers (add-layer interaction-layers layer) env)
      (add-layer env layer)))

;; The compiler's reply for TEXT, which must have no errors. SETTINGS go into the request.
(define (compile-in edition text env settings) &public
  (let ((reply (ask-compiler (._. settings {text: (without-extensions edition text),
                                            edition: edition,
                                            env: (layers env),
                                            reader: (read-options)})
                             nil 1)))
    (if (dict-get "errors" reply)
        (error (concat-for ([message place _ _ help] (dict-get "errors" reply) "\n")
                 (.. place ": " message (if help (.. "\n  help: " help)))))
        reply)))

;; After a call of one of these there may be more names, or another way to read.
(define `turning-points
  (._. "load load-compiled load-from-path eval-form eval-string compile-form"
       "*current-reader* read-enable read-disable read-hash-extend"))

;; Evaluates TEXT up to its first turning point. Gives `[VALUE REST ENV]`.
(define (evaluate-part edition text env settings) &public
  (let (({pieces: pieces, layer: layer, rest: others}
         (compile-in edition text env (._. settings {pause-after: turning-points}))))
    (let ((extended (extend env layer)))
      [(run-pieces pieces) others extended])))

(define (evaluate edition text env settings) &public
  (let (([value others extended] (evaluate-part edition text env settings)))
    (if others
        (evaluate edition others extended settings)
        value)))

;; Without a newline, the compiler would take a carriage return for the end of a line.
(define (evaluate-string edition text env) &public
  (evaluate edition (.. text "\n") env {file: "[string]"}))

;; The blank keeps a symbol that starts with `#` from being taken for the first line of a script.
(define (evaluate-form edition form env) &public
  (evaluate edition (.. " " (form-text edition form) "\n") env {file: "[form]"}))

(define (compile-value edition value env) &public
  (if (form? value)
      (evaluate-form edition value env)
      value))
