;; Source text as data: the forms that quoting makes and that executable macros work on.
;;
;; A form is a vector. Its first item is a tag, which may be followed by `.` and a position.
;;
;; | tag | source | other items |
;; | --- | --- | --- |
;; | `S` | a symbol | its name |
;; | `Q` | a string or a number | its value |
;; | `L` | `(...)`, `[...]` | a form for each element; `[...]` starts with the symbol `vector` |
;; | `'`, `` ` ``, `,`, `@` | `'x`, `` `x ``, `,x`, `,@x` | the form `x` |
;; | `E` | text that does not parse | the unmatched bracket or `"` |

(require "core")
(require "../edition3/parse/reader")

(define `(tag-of form)
  &private
  (firstword (subst "." " " (firstword form))))

;; True if FORM is a symbol.
(define `(symbol? form) (filter "S" (tag-of form)))

;; True if FORM is a string or a number.
(define `(string? form) (filter "Q" (tag-of form)))

;; True if FORM is a list.
(define `(list? form) (filter "L" (tag-of form)))

;; True if FORM stands for a syntax error.
(define `(error? form) (filter "E" (tag-of form)))

;; True if FORM is `'x`.
(define `(quoted? form) (filter "'" (tag-of form)))

;; True if FORM is `` `x ``.
(define `(qquoted? form) (filter "`" (tag-of form)))

;; True if FORM is `,x`.
(define `(unquoted? form) (filter "," (tag-of form)))

;; True if FORM is `,@x`.
(define `(sunquoted? form) (filter "@" (tag-of form)))

;; Gives the name of FORM, a symbol.
(define (symbol-name form)
  &inline
  (nth 2 form))

;; Gives the value of FORM, a string or a number.
(define (string-value form)
  &inline
  (nth 2 form))

;; Gives the string form that holds the name of FORM, a symbol.
(define (symbol-to-string form)
  &inline
  ["Q" (nth 2 form)])

;; Names the kind of FORM, for a message: `symbol`, `literal string`, `list` or `invalid form`.
(define (form-typename form)
  (cond ((symbol? form) "symbol")
        ((string? form) "literal string")
        ((list? form) "list")
        (else "invalid form")))

;; Gives source text for FORM. Strings are written as `format` writes them.
;;
;;     (format-form '(f  "a b"  [1]))   ; (f "a b" (vector 1))
(define (format-form form)
  (cond ((symbol? form) (symbol-name form))
        ((string? form) (format (string-value form)))
        ((list? form) (concat "(" (concat-vec (for item (rest form) (format-form item)) " ") ")"))
        ((filter "' ` , @" (tag-of form))
         (concat (subst "@" ",@" (tag-of form)) (format-form (nth 2 form))))
        (else (format form))))

(define (make-form kind position content)
  &private
  (define `(tagged tag) (concat tag "." position))
  (cond ((filter "atom" kind) [(tagged (if (isnumber content) "Q" "S")) content])
        ((filter "(" kind) (append (tagged "L") content))
        ((filter "string" kind) [(tagged "Q") content])
        ((filter "[" kind) (append [(tagged "L") [(tagged "S") "vector"]] content))
        ((filter "error" kind) [(tagged "E") (first content)])
        (else [(tagged (subst ",@" "@" kind)) content])))

;; Gives the vector of the forms in TEXT. At a syntax error, it ends with an `E` form.
(define (parse-text text)
  (read-forms (tokenize text nil) nil identity make-form))
