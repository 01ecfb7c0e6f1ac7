;; Laying out forms over several lines. Any other value is first read back from its `format`.

(require "core")
(require "list")
(require "math")
(require "parse")
(require "string")
(require "../core/format.scm" &private)
(require "../core/literal.scm")
(require "../eval/write.scm")
(require "../object/array.scm")
(require "../object/member.scm")
(require "../object/value.scm")

;; What `pretty` puts before the body of a form, for each level.
(define *pretty-indent* &public "  ")

;; The number of characters that `pretty` tries to keep a line within.
(define *pretty-width* &public 80)

(define (object-text value)
  (if (or (object? value) (array? value)) (to-string value)))

;; Gives the `format` of VALUE, but with the `to-string` of each object and array in it.
(define (value-text value) &public
  (let-global ((formatters (conj formatters object-text)))
    (format value)))

;;; Forms

;; The forms that have a body, each with the number of arguments that come before it.
(define `headers
  {begin: 0, cond: 0, case: 1, when: 1, unless: 1, let: 1, let&: 1, let-global: 1, lambda: 1,
   define: 1, defmacro: 1, defclass: 1, redefine: 1, data: 1, for: 1, foreach: 1, append-for: 1,
   concat-for: 1, loop-while: 1, loop-for: 3})

;; Gives FORM on one line. Edition 1 can spell every symbol that either edition can.
(define (one-line form) &public
  (spell-returns (form-text 1 form)))

(define (list-form? form)
  (case (as-record form)
    ((PList _ _) 1)))

(define (literal-form? form)
  (case form
    ((PString _ _) 1)))

;; True if FORM is a block, or defines a function. Those get several lines even if one would do.
(define (block? form)
  (case form
    ((PList _ [head target])
     (and target
          (not (list-form? head))
          (or (filter "begin cond case defmacro defclass redefine" [(one-line head)])
              (and (eq? (one-line head) "define") (list-form? target)))))))

(define (fits? text room)
  (<= (string-len text) room))

(declare (layout form room))

;; PREFIX and then FORM, with all the lines of FORM starting in one column.
(define (after prefix form room)
  (let ((width (string-len prefix)))
    (.. prefix (subst "\n" (.. "\n" (string-repeat " " width)) (layout form (- room width))))))

;; PREFIX and then FORMS, one below the other.
(define (column prefix forms room)
  (let ((margin (string-repeat " " (string-len prefix))))
    (.. (after prefix (first forms) room)
        (concat-for (form (rest forms) "")
          (.. "\n" (after margin form room))))))

(define (layout-list items room)
  (let ((head (one-line (first items))))
    (let ((count (dict-get head headers)))
      (define `header (wordlist 2 (1+ count) items))
      (cond ((or (not (rest items)) (list-form? (first items))) (column "(" items room))
            ((not count) (column (.. "(" head " ") (rest items) room))
            (else (.. (if header (column (.. "(" head " ") header room) (.. "(" head))
                      (concat-for (form (nth-rest (+ count 2) items) "")
                        (.. "\n" (after *pretty-indent* form room)))))))))

(define (layout-pairs pairs room)
  (subst "\n" "\n " (foreach ({=key: value} pairs ",\n")
                      (after (.. (one-line key) ": ") value (- room 1)))))

;; ITEMS, which are literals, in rows that all hold as many.
(define (layout-literals items room)
  (let ((texts (for (item items) (one-line item))))
    (define `widest (foldl max 0 (for (text texts) (string-len text))))
    (concat-for (row (chunks (max 1 (// (- room 1) (1+ widest))) texts) "\n ")
      (promote row))))

(define (layout-vector items room)
  (if (eq? (select-vec literal-form? items) items)
      (.. "[" (layout-literals items room))
      (column "[" items room)))

;; Gives text for FORM, in lines of at most ROOM characters if it can. Closing brackets may stick
;; out.
(define (layout form room)
  (let ((record (as-record form))
        (text (one-line form)))
    (if (and (not (block? record)) (fits? text room))
        text
        (or (case record
              ((PList _ items) (if items (.. (layout-list items room) ")")))
              ((PVec _ items) (if items (.. (layout-vector items room) "]")))
              ((PDict _ pairs) (.. "{" (layout-pairs pairs room) "}"))
              ((PQuote _ quoted) (after "'" quoted room))
              ((PQQuote _ quoted) (after "`" quoted room))
              ((PUnquote _ quoted) (after "," quoted room))
              ((PSplice _ quoted) (after ",@" quoted room)))
            text))))

;;; Values

;; True if VALUE is a form. One of edition 1 could pass for ordinary words, so of those only a list
;; of forms counts.
(define (code? value)
  (or (filter "!:P0 !:P1 !:P2 !:P3 !:P4 !:P5 !:P6 !:P7 !:P9" (firstword value))
      (and (filter "L L.%" (firstword value))
           (findstring "!0" value)
           (eq? (select-vec form? (rest value)) (rest value)))))

;; A formatter may have written TEXT, so it need not read back as it is. A string has no parts.
(define (layout-text text room)
  (or (if (not (or (filter "\"%" (firstword text)) (fits? text room)))
          (let ((form (first (parse-text text))))
            (if (and (code? form) (eq? (one-line form) text))
                (layout form room))))
      text))

;; Gives the text that `pretty` prints, without the last newline.
(define (pretty-text value ?margin) &public
  (if (not (word-index? *pretty-width*))
      (error (.. "*pretty-width* is not a positive integer: " (format *pretty-width*))))
  (let ((room (- *pretty-width* (string-len margin))))
    (.. margin (subst "\n" (.. "\n" margin)
                      (if (code? value)
                          (layout value room)
                          (layout-text (value-text value) room))))))

;; Prints VALUE to standard output, with the text MARGIN before each line, and gives nil. A form is
;; shown as code, and any other value as `format` writes it. What is too long for a line is broken
;; between its parts.
;;
;;     (pretty '(define (square x) (* x x)))
;;
;; prints
;;
;;     (define (square x)
;;       (* x x))
(define (pretty value ?margin) &public
  (print (pretty-text value margin)))
