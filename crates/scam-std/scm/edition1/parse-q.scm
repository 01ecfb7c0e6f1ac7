(require "core")
(require "parse")

(define (reprint text)
  (concat-vec (for form (parse-text text) (format-form form)) " "))

(define (culprit text)
  (let ((form (last (parse-text text))))
    (if (error? form)
        (nth 2 form))))

(expect (parse-text " ; (") nil)
(expect (reprint "(a [b] 'c `(,d ,@e)) f") "(a (vector b) 'c `(,d ,@e)) f")
(expect (reprint "{a:$%} #b c\\\"d\"") "{a:$%} #b c\\ \"d\"")
(expect (string-value (first (parse-text "\"\\n\\q\\x41\\\\\\\"\""))) "\n\\q\\x41\\\"")
(expect (for form (parse-text "1. 1e-5 1e+5") (form-typename form))
        ["literal string" "literal string" "symbol"])

(expect (culprit "a (b [c]") "(")
(expect (culprit "(a]") "]")
(expect (culprit "(\"a)") "\"")
(expect (culprit "' a") "'")
(expect (words (parse-text "a b )")) 3)

(expect (symbol-to-string ["S" "a b"]) ["Q" "a b"])
(expect (form-typename ["L"]) "list")
