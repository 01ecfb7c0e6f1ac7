(require "core")
(require "parse")

(define (reprint text)
  (concat-for (form (parse-text text))
    (format-form form)))

(define (value-of text)
  (string-value (first (parse-text text))))

;; The `LINE:COLUMN` of the syntax error in TEXT.
(define (error-place text)
  (let ((forms (parse-text text)))
    (expect (words forms) 1)
    (patsubst "f:%:" "%" (word 1 (describe-error (first forms) text "f")))))

;; Forms

(expect (parse-text nil) nil)
(expect (parse-text " ; (\"") nil)
(expect (reprint "(a  [b ()]\n\t'c `(,d ,@e)) ; f\ng") "(a [b ()] 'c `(,d ,@e)) g")
(expect (reprint "{a: 1, =b :{} \"%\": ,c,}") "{a: 1, =b: {}, \"%\": ,c}")
(expect (reprint "a\"b\"c(d)\\n !0 é") "a \"b\" c (d) \\n !0 é")
(expect (reprint "#!/usr/bin/env scam \"\na #b") "a #b")
(expect (for (form (parse-text "1. -2e+3 .5 1+ -")) (form-typename form))
        ["literal string" "literal string" "symbol" "symbol" "symbol"])

(let ((long (.. "(" (urange 1 300) ")")))
  (expect (reprint long) long))

;; Strings

(expect (value-of "\"\"") nil)
(expect (value-of "\"a  (;$%\n!b\"") "a  (;$%\n!b")
(expect (value-of "\"\\n\\t\\\"\\\\n\\\\\"") "\n\t\"\\n\\")
(expect (value-of "\"\\x41\\x5cn\\x21b\\x00\\xC3\\xa9\\x200\"") "A\\n!bé 0")

;; Errors

(expect (error-place "ok\n  (a (b)") "2:3")
(expect (error-place "(é ]") "1:4")
(expect (error-place "a \"b\nc") "1:3")
(expect (error-place "\"a\n\\q\"") "2:1")
(expect (error-place "\"\\x4\"") "1:2")
(expect (error-place "a ' b") "1:3")
(expect (error-place "(')") "1:2")
(expect (error-place "a$") "1:2")
(expect (error-place "%") "1:1")
(expect (error-place "a:b") "1:2")
(expect (error-place "{a 1}") "1:4")
(expect (error-place "{a:}") "1:4")
(expect (error-place " {a: 1") "1:2")

;; An error leaves nothing behind for the next text.
(expect (reprint "(x)") "(x)")

;; Looking at forms

(expect (symbol-to-string (PSymbol 5 "a b")) (PString 5 "a b"))
(expect (PList-is-empty? '()) 1)
(expect (PList-is-empty? '(a)) nil)
(expect (form-typename '[a]) "invalid form")
