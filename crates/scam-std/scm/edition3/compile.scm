;; Compiling and running SCAM from a program.
;;
;; These functions run the `scam` command: the one that the environment variable `SCAM` names, or
;; else the one that is running this program, or else the one on `PATH`. What they compile is
;; edition 3. In each, DIR is a build directory, `.scam` if it is nil, and a true QUIET suppresses
;; progress lines.

(require "core")
(require "parse" &private)
(require "parse/reader.scm")
(require "io/bash.scm")
(require "compile/service.scm")

;; An error in a required file has no position in the text, so its message says where it is.
(define (error-form [message place in-text before])
  (if in-text
      (PError (1+ (words (tokenize before own-delimiters))) message)
      (PError 0 (.. place ": " message))))

;; Compiles TEXT without running it. FILE is its name, and the files that it requires are looked
;; for beside that. ENV holds the names that it may use besides the intrinsics: nil, the `env` of an
;; earlier result, or a value of `(current-env)`. Gives a dictionary:
;;
;; | key | value |
;; | --- | --- |
;; | `errors` | nil, or a vector of `PError` forms, for `describe-error` |
;; | `code` | a function that runs TEXT among this program's globals, and gives its last value |
;; | `env` | the names after TEXT |
;;
;; If there are errors, `code` is nil and `env` is ENV. It is a fatal error if there is no `scam`.
;;
;;     (let (({code: run} (compile-text "(.. 4 2)" "answer")))
;;       (run))   ; 42
(define (compile-text text file ?env ?dir ?quiet) &public
  (let (({errors: errors, pieces: pieces, layer: layer}
         (ask-compiler {text: text, file: (or file "[text]"), env: env, reader: host-reader-options}
                       (or dir ".scam") quiet)))
    (if errors
        {errors: (for (item errors) (error-form item)), code: nil, env: env}
        {errors: nil, code: (lambda () (run-pieces pieces)), env: (add-layer env layer)})))

;; Builds the program FILE into the executable EXE, as `scam -o` does. Gives nil on success, and 1
;; after it has reported a failure.
(define (build-program file exe ?dir ?quiet) &public
  (run-compiler (.. "--edition 3 -o " (quote-sh-file exe) " -- " (quote-sh-arg file))
                (or dir ".scam") quiet))

;; Runs the program FILE in another process, with the vector ARGV as its arguments. Gives nil if its
;; status is 0, and otherwise 1.
(define (run-program file argv ?dir ?quiet) &public
  (run-compiler (.. "--edition 3 -- " (concat-for (item (cons file argv)) (quote-sh-arg item)))
                (or dir ".scam") quiet))
