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

;; ENV as the compiler knows it.
(define (layers env)
  (._. ["repl" ["module" "eval"]] host-layers interaction-layers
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

;; The compiler's reply for TEXT, which must have no errors, and no use of an extension of the
;; reader. SETTINGS go into the request.
(define (compile-plain edition text env settings)
  (let ((reply (ask-compiler (._. settings {text: text,
                                            edition: edition,
                                            env: (layers env),
                                            reader: (read-options)})
                             nil 1)))
    (if (dict-get "errors" reply)
        (error (concat-for ([message place _ _ help] (dict-get "errors" reply) "\n")
                 (.. place ": " message (if help (.. "\n  help: " help)))))
        reply)))

(define (compile-in edition text env settings) &public
  (compile-plain edition (without-extensions edition text) env settings))

;; After a call of one of these there may be more names, or another way to read.
(define `turning-points
  (._. "load load-compiled load-from-path eval-form eval-string compile-form"
       "*current-reader* read-enable read-disable read-hash-extend"))

;;; Remembering answers

;; The number of answers that have been kept.
(define answer-count 0)
(define `most-answers 1000)

;; The names of the program when the latest answer was kept, and the count at that change. A REPL
;; changes them, and the answers from before are then of no use.
(define answers-names nil)
(define answers-epoch 0)

;; The name of the variable for the answer to this question.
(define (answer-variable edition text env settings)
  (when (not (eq? answers-names (native-value "^host.names")))
    (set answers-names (native-value "^host.names"))
    (set answers-epoch answer-count))
  (.. "^eval.answer." answers-epoch "."
      [[edition text env settings interaction-layers (read-options)]]))

;; Compiles TEXT and loads what it needs. Gives `[CODE LAYER REST]`, where CODE is the last piece,
;; and keeps that in VARIABLE if the compiler would say the same again.
(define (new-answer variable edition text env settings)
  (let (({pieces: pieces, layer: layer, rest: others, repeatable: repeatable?}
         (compile-plain edition text env (._. settings {pause-after: turning-points, at-once: 1}))))
    (run-pieces (butlast pieces))
    (let ((answer [(lastword pieces) layer others]))
      (when (and repeatable? (filter-out most-answers answer-count))
        (set answer-count (1+ answer-count))
        (set-native variable answer))
      answer)))

;; A function of the reader could give other text each time, so it goes first.
(define (answer-for edition source env settings)
  (let ((text (without-extensions edition source)))
    (let ((variable (answer-variable edition text env settings)))
      (or (native-value variable)
          (new-answer variable edition text env settings)))))

;;; Evaluating

;; Evaluates TEXT up to its first turning point. Gives `[VALUE REST ENV]`.
(define (evaluate-part edition text env settings) &public
  (let (([code layer others] (answer-for edition text env settings)))
    (let ((extended (extend env layer)))
      [(run-pieces code) others extended])))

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
