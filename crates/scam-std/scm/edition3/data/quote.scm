;; Writing strings of JSON.

(require "../string/tables.scm")
(require "characters.scm")
(require "unicode.scm")

;; Return the encoded TEXT with escapes for the control characters that are not white space.
(define (escape-controls text)
  (define `escapes
    (._. (addprefix "\\u000" (rest hex-digits)) (addprefix "\\u001" hex-digits)))

  (replace-each (wordlist 1 31 all-bytes) (subst "\\u0008" "\\b" escapes) text))

;; Return S with an escape for each character that needs one in JSON.
(define (json-escape s)
  &public
  (let ((text (subst "\\" "\\\\" "\"" "\\\"" "!2" "\\n" "!+" "\\t" "!3" "\\r" "!5" "\\f"
                     "!4" "\\u000b"
                     [s])))
    (promote (if (plain-text? text) text (escape-controls text)))))
