;; What `format` needs in both editions. This part serves the library itself: `core` does not
;; export it.

(require "../../runtime/base.scm")
(require "long.scm")
(require "value.scm")

;; Return 1 if VALUE is exactly what `[...]` would make of its elements.
(define (vector? value)
  &public
  (define `without-codes
    (subst "!0" "x" "!1" "x" "!2" "x" "!3" "x" "!4" "x" "!5" "x" "!+" "x"
           (drop-words [nil] value)))

  (and (not (findstring "!" without-codes))
       (eq? value (native-strip value))))

;; Return TEXT in double quotes, with the four escapes that both editions have.
(define (string-literal text)
  &public
  (.. "\"" (subst "\\" "\\\\" "\"" "\\\"" "\n" "\\n" "\t" "\\t" text) "\""))

;; Return TEXT with `\x0d` for each carriage return.
(define (spell-returns text)
  &public
  (if (has-white-space? (subst " " "" "\t" "" "\n" "" text))
      (subst "\x0d" "\\x0d" text)
      text))
