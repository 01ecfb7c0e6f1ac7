;; Source text as data: the forms that quoting makes and that executable macros work on.
;;
;;     (case (first (parse-text "(f 1 2)"))
;;       ((PList _ [head ...args]) (symbol-name head)))   ; "f"

(require "core")
(require "string")
(require "parse/escape.scm")
(require "parse/reader.scm")

;; A form. In each, N is a position: an opaque number, or 0 for none.
;;
;; | constructor | source | holds |
;; | --- | --- | --- |
;; | `PList` | `(...)` | a vector of forms |
;; | `PString` | a string or a number | its value |
;; | `PSymbol` | a symbol | its name |
;; | `PDict` | `{...}` | a dictionary from key forms to value forms |
;; | `PQuote`, `PQQuote`, `PUnquote`, `PSplice` | `'x`, `` `x ``, `,x`, `,@x` | the form `x` |
;; | `PError` | text that does not parse | a message |
;; | `PVec` | `[...]` | a vector of forms |
(data P &public
  (PList &word n &list forms)
  (PString &word n value)
  (PSymbol &word n value)
  (PDict &word n &list pairs)
  (PQuote &word n &list form)
  (PQQuote &word n &list form)
  (PUnquote &word n &list form)
  (PSplice &word n &list form)
  (PError &word n desc)
  (PVec &word n forms))

;;; Parsing

(define `own-delimiters "{ } : $ %")

(define (make-form kind n content)
  (cond ((filter "atom" kind) (if (numeric? content) (PString n content) (PSymbol n content)))
        ((filter "(" kind) (PList n content))
        ((filter "string" kind) (PString n content))
        ((filter "[" kind) (PVec n content))
        ((filter "{" kind) (PDict n content))
        ((filter "'" kind) (PQuote n content))
        ((filter "`" kind) (PQQuote n content))
        ((filter "," kind) (PUnquote n content))
        ((filter ",@" kind) (PSplice n content))
        (else (PError n (nth 2 content)))))

;; TOKENS with a first line that starts with `#` made into a comment, at the same positions.
(define (skip-interpreter-line tokens)
  (if (filter "#%" (firstword tokens))
      (._. ";" (rest tokens))
      tokens))

;; Gives the vector of the forms in TEXT. At a syntax error, gives a vector of one `PError`.
(define (parse-text text) &public
  (let ((forms (read-forms (skip-interpreter-line (tokenize text own-delimiters))
                           own-delimiters unescape-bytes make-form)))
    (case (last forms)
      ((PError _ _) (lastword forms))
      (else forms))))

;; Gives a message for FORM, a `PError` with a position in TEXT. It starts `FILE:LINE:COLUMN: `,
;; and goes on to show the line.
(define (describe-error form text file) &public
  (define `tokens (tokenize text own-delimiters))
  (case form
    ((PError n desc)
     (let ((before (split "\n" (untokenize (butlast (wordlist 1 n tokens))))))
       (define `line (words before))
       (define `indent (string-len (last before)))
       (.. file ":" line ":" (1+ indent) ": " desc "\n"
           (subst "\t" " " (nth line (split "\n" text))) "\n"
           (string-repeat " " indent) "^\n")))))

;;; Looking at forms

;; Gives the position of FORM.
(define (form-index form) &public
  (word 2 form))

;; Gives the name of FORM, a `PSymbol`.
(define (symbol-name form) &public
  (nth 3 form))

;; Gives the value of FORM, a `PString`.
(define (string-value form) &public
  (nth 3 form))

;; Gives the `PString` that has the position and the name of FORM, a `PSymbol`.
(define (symbol-to-string form) &public
  (PString (form-index form) (symbol-name form)))

;; Gives 1 if FORM is a `PList` with no items, and otherwise nil.
(define (PList-is-empty? form) &public
  (case form
    ((PList _ forms) (not forms))))

;; Names the kind of FORM, for a message: `list`, `symbol`, `literal string` or `invalid form`.
(define (form-typename form) &public
  (case form
    ((PList _ _) "list")
    ((PSymbol _ _) "symbol")
    ((PString _ _) "literal string")
    (else "invalid form")))

;; Gives source text for FORM. Strings are written as `format` writes them.
;;
;;     (format-form '(f  "a b"  [1 2]))   ; (f "a b" [1 2])
(define (format-form form) &public
  (define `(format-items forms)
    (concat-for (item forms) (format-form item)))
  (case form
    ((PSymbol _ name) name)
    ((PString _ value) (format value))
    ((PList _ forms) (.. "(" (format-items forms) ")"))
    ((PVec _ forms) (.. "[" (format-items forms) "]"))
    ((PDict _ pairs) (.. "{" (foreach ({=key: value} pairs ", ")
                               (.. (format-form key) ": " (format-form value)))
                         "}"))
    ((PQuote _ quoted) (.. "'" (format-form quoted)))
    ((PQQuote _ quoted) (.. "`" (format-form quoted)))
    ((PUnquote _ quoted) (.. "," (format-form quoted)))
    ((PSplice _ quoted) (.. ",@" (format-form quoted)))
    (else (format form))))
