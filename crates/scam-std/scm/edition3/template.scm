;; Text templates, in the macro language Toratau.
;;
;; This is the language of `scam template`, written in SCAM, so a program that uses it needs no
;; `scam` when it runs. It differs from the command in three ways: `pipe-to-shell` is always an
;; error, calls nest at most 200 deep, and nothing bounds the size of the result.

(require "core")
(require "core/digits.scm")
(require "io/buffer.scm")
(require "io/file.scm")
(require "io/path.scm")
(require "template/reader.scm")
(require "template/substitute.scm")

;;; The table of macros

;; Each name has a variable, which holds `[BUILTIN]`, `["text" DEFINITION]`, or nil.
(define `(variable name)
  (.. "^template.macro." [name]))

;; The buffer of the variables that have been assigned.
(define `assigned "^template.assigned")

(define (bind name macro)
  (if (not (native-value (variable name)))
      (buffer-add assigned (variable name)))
  (set-native (variable name) macro))

(define (look-up name)
  (or (native-value (variable name))
      (fail (.. "there is no macro `" name "`"))))

;; The least number of arguments of each built-in macro, and a `+` if it takes more.
(define `arities
  {define: 2, rename: 2, defn: 1, ifeq: "3+", ifdef: "2+", shift: "1+", shiftn: "1+",
   apply: "1+", dotimes: "2+", include: 1, cat: "0+", lines: "0+", pipe-to-shell: 2})

(define (reset-macros)
  (foreach (name (buffer-take assigned))
    (set-native name nil))
  (for (name (dict-keys arities))
    (bind name [name])))

;;; Calls

;; The folder of the file that is being expanded.
(define folder nil)

(declare (call-macro name args))

(define (expand text)
  (read-text text (native-name call-macro)))

(define (check-count name arity args)
  (define `least (subst "+" "" arity))
  (if (or (not (word (1+ least) (._. "name" args)))
          (and (eq? arity least) (word (1+ least) args)))
      (fail (.. "`" name "` takes " (if (findstring "+" arity) "at least ") least
                " argument" (if (not (eq? least 1)) "s") ", not " (words args)))))

(define (rename-macro old new)
  (let ((macro (look-up old)))
    (bind old nil)
    (bind new macro)))

(define (checked-count count)
  (if (and count (or (word-index? count) (not (subst 0 "" count))))
      count
      (fail (.. "`" count "` is not a count"))))

(define (repeat-text count text joiner)
  (concat-for (_ (repeat-words "." (checked-count count)) joiner)
    (expand text)))

;; Make cannot read an index of ten digits, and no call has so many arguments.
(define (braced-after count args)
  (if (not (word 10 (spread-digits (trim-zeros (checked-count count)))))
      (concat-for (arg (nth-rest (1+ (or (trim-zeros count) 0)) args))
        (.. "{" arg "}"))))

(define (include-file path)
  (let-global ((folder (path-dir path)))
    (expand (or (read-file path)
                (if (not (file-exists? path))
                    (fail (.. "cannot include `" path "`")))))))

(define (call-builtin builtin args)
  (define `(is name) (filter name builtin))
  (define `(arg n) (nth n args))
  (cond ((is "cat") (concat-vec args))
        ((is "define") (bind (arg 1) ["text" (arg 2)]))
        ((is "ifeq") (arg (if (eq? (arg 1) (arg 2)) 3 4)))
        ((is "ifdef") (arg (if (native-value (variable (arg 1))) 2 3)))
        ((is "dotimes") (repeat-text (arg 1) (arg 2) (arg 3)))
        ((is "lines") (concat-vec args "\n"))
        ((is "shift") (concat-vec (rest args) " "))
        ((is "shiftn") (braced-after (arg 1) (rest args)))
        ((is "apply") (read-call (arg 1) (concat-vec (rest args) " ") (native-name call-macro)))
        ((is "defn") (nth 2 (look-up (arg 1))))
        ((is "rename") (rename-macro (arg 1) (arg 2)))
        ((is "include") (include-file (if (filter "/%" [(arg 1)]) (arg 1) (.. folder (arg 1)))))
        (else (fail "`pipe-to-shell` runs only under `scam template --allow-shell`"))))

(define (call-macro name args)
  (let (([kind definition] (look-up name)))
    (cond ((filter "text" kind) (expand (substitute definition args)))
          (else (check-count name (dict-get kind arities) args)
                (call-builtin kind args)))))

;; Gives TEXT with each `%[NAME ARG...]` replaced by the result of that macro. Every call starts
;; with only the built-in macros, and `include` starts from the current directory. A fault in TEXT,
;; such as an unknown macro or an unclosed bracket, is a fatal error, which `try` can catch.
;;
;;     (template-expand "%[define hi {Hello, %1!}]%[hi world]")   ; "Hello, world!"
;;     (template-expand "%[dotimes 3 ab {, }]")                   ; "ab, ab, ab"
(define (template-expand text) &public
  (reset-reader)
  (reset-macros)
  (set folder nil)
  (expand text))
