;; Showing an expression beside its value.

(require "parse")
(require "layout.scm")

(define (report source value)
  (print source " is " (value-text value))
  value)

;; `(inspect EXPR)` prints EXPR and its value, as `format` writes it, to standard output. It gives
;; the value, so it can be put around any expression.
;;
;;     (inspect (+ 2 3))   ; prints "(+ 2 3) is 5"
(defmacro (inspect forms position)
  (if (filter 1 (words forms))
      `(report ,(PString 0 (one-line (first forms))) ,(first forms))
      (PError position "expected (inspect EXPR)")))
