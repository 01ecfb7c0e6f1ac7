;; From forms to source text. Here and in the other parts, EDITION is that of the caller: 1 or 3.

(require "core")
(require "parse" &private)
(require "../core/literal.scm")
(require "../parse/reader.scm")

;; The delimiters that EDITION has besides those of both.
(define (delimiters-of edition) &public
  (if (filter 3 edition) own-delimiters))

;; True if EDITION reads the atom TEXT as a number.
(define (number-in? edition text) &public
  (and (numeric? text)
       (or (filter 3 edition) (not (findstring "+" text)))))

(define (edition-1-tag form)
  (filter "S Q L ' ` , @" (firstword (subst "." " " (firstword form)))))

;; True if VALUE looks like a form of either edition.
(define (form? value) &public
  (or (filter "!:P%" (firstword value)) (edition-1-tag value)))

;; FORM as a record of edition 3's `parse`. A number stands for itself, as in `` `(f ,(+ 1 2)) ``.
(define (as-record form) &public
  (define `tag (edition-1-tag form))
  (define `inner (as-record (nth 2 form)))
  (cond ((filter "!:P%" (firstword form)) form)
        ((numeric? form) (PString 0 form))
        ((filter "S" tag) (PSymbol 0 (nth 2 form)))
        ((filter "Q" tag) (PString 0 (nth 2 form)))
        ((filter "L" tag) (PList 0 (rest form)))
        ((filter "'" tag) (PQuote 0 inner))
        ((filter "`" tag) (PQQuote 0 inner))
        ((filter "," tag) (PUnquote 0 inner))
        ((filter "@" tag) (PSplice 0 inner))
        (else (error (.. "not a form: " (string-literal form))))))

(define (symbol-text edition name)
  (define `tokens (tokenize (.. "a" name "a") (delimiters-of edition)))
  (if (or (not name) (word 2 tokens) (number-in? edition name))
      (error (.. "no symbol can be spelled " (string-literal name)))
      name))

(define (string-text edition value)
  (cond ((number-in? edition value) value)
        ((filter 3 edition) (spell-returns (string-literal value)))
        (else (string-literal value))))

;; Source text, on one line, that reads as FORM.
(define (form-text edition form) &public
  (define `(text item)
    (form-text edition item))
  (define `(texts items)
    (concat-for (item items) (text item)))

  (case (as-record form)
    ((PSymbol _ name) (symbol-text edition name))
    ((PString _ value) (string-text edition value))
    ((PList _ items) (.. "(" (texts items) ")"))
    ((PVec _ items) (.. "[" (texts items) "]"))
    ((PDict _ pairs) (.. "{" (foreach ({=key: value} pairs ", ") (.. (text key) ": " (text value)))
                         "}"))
    ((PQuote _ quoted) (.. "'" (text quoted)))
    ((PQQuote _ quoted) (.. "`" (text quoted)))
    ((PUnquote _ quoted) (.. "," (text quoted)))
    ((PSplice _ quoted) (.. ",@" (text quoted)))
    ((PError _ message) (error message))
    (else (error (.. "not a form: " (string-literal form))))))
