;; Reading, evaluating and loading code while a program runs.
;;
;;     (define width 6)
;;     (eval-string "(define (area height) (* width height))")
;;     (eval-form '(area 7))   ; 42
;;
;; Text and forms are of the caller's edition. Evaluated code is compiled, and then runs among the
;; program's own globals. Code that does not compile is a fatal error that says where and why.
;;
;; The engine has the compiler at hand. On GNU Make, compiling a text that is new takes the `scam`
;; command, which is found as the `compile` module finds it. So does reading, but only while a
;; reader option is on.

(require "../edition3/eval/write")
(require "../edition3/eval/read")
(require "../edition3/eval/evaluate")
(require "../edition3/eval/load")
(require "../edition3/eval/optimize")
(require "../edition3/eval/read" &export read-options read-enable read-disable read-hash-extend)
(require "../edition3/eval/evaluate" &export interaction-environment the-environment)
(require "../edition3/eval/load" &export
         *load-path* *load-extensions* *load-hook* *current-reader*
         compiled-file-name load-compiled search-load-path)

;; Gives the vector of the forms in TEXT, each equal to what quoting it would give. It is a fatal
;; error if TEXT does not parse.
(define (read-forms text)
  (all-forms 1 text))

;; Gives `[FORM REST]`: the first form in TEXT and the text after it. Gives nil if there is no form.
(define (read-form text)
  (first-form 1 text))

;; Gives source text for FORM, which `read-forms` turns back into FORM.
;;
;;     (serialize '(f  "a b"  [1 2]))   ; (f "a b" (vector 1 2))
(define (serialize form)
  (form-text 1 form))

;; Evaluates FORM in ENV, or else in the interaction environment, and gives its value.
(define (eval-form form env)
  (evaluate-form 1 form env))

;; Evaluates the forms in TEXT as `eval-form` does, and gives the last value.
(define (eval-string text env)
  (evaluate-string 1 text env))

;; Evaluates FORM among the local variables of ENV, a value of `(the-environment)`.
;;
;;     (let ((x 20))
;;       (local-eval '(+ x 1) (the-environment)))   ; 21
(define (local-eval form env)
  (evaluate-form 1 form env))

;; Like `eval-form`, so a `lambda` form gives a compiled function. Anything that is not a form, such
;; as a function, is compiled already and is given back.
(define (compile-form form env)
  (compile-value 1 form env))

;; Gives a form that does what FORM does, with less to compute: arithmetic and text operations on
;; constants are done, and an `if` of a constant is decided. It takes standard names to have their
;; standard meanings, unless FORM binds them. It leaves loops and the arguments of executable macros
;; as they are.
;;
;;     (optimize '(+ x (* 6 7)))   ; (+ x 42)
(define (optimize form)
  (optimize-form 1 form))

;; Evaluates the file FILE in the interaction environment, and gives its last value. The load path
;; is not searched. READER, if given, is used in place of `read-forms`: it is called with the text
;; of the file, and gives a vector of forms.
(define (load file reader)
  (load-source 1 file reader))

;; Loads the file that `search-load-path` finds for NAME; it is a fatal error if there is none. Its
;; object is used instead, if that was made from the present contents of the file and of those that
;; it requires.
(define (load-from-path name)
  (load-by-name 1 name))

;; Compiles the source FILE in the interaction environment without running it, and gives the name of
;; the object that it has written: `(compiled-file-name FILE)`. FILE must `declare` any name that it
;; gets by loading other files.
(define (compile-file file)
  (write-object 1 file))
