;; Writing strings of JSON.

(require "../string/tables.scm")
(require "characters.scm")
(require "unicode.scm")

;; Return the encoded TEXT with escapes for the control characters that are not white space.
(define (escape-controls text)
  (define `escapes
    (._. (addprefix "\\u000" (rest hex-digits)) (addprefix "\\u001" hex-digits)))

  (replace-each (wordlist 1 31 all-bytes) (subst "\\u0008" "\\b" escapes) text))

;; Make can only tell that a text has no control character by taking away all the others, with a
;; `subst` for each. These do so in steps, the commonest first, and give nil as soon as nothing is
;; left.
(define (beyond-rare text)
  (subst "K" "" "Q" "" "X" "" "Y" "" "Z" "" "J" "" "V" "" "W" "" "H" "" "B" "" "G" "" "U" ""
         "F" "" text))

(define (beyond-capitals text)
  (let ((text (subst "E" "" "T" "" "A" "" "O" "" "I" "" "N" "" "S" "" "R" "" "L" "" "C" "" "D" ""
                     "M" "" "P" "" text)))
    (if text (beyond-rare text))))

(define (beyond-digits text)
  (let ((text (subst 0 "" 1 "" 2 "" 3 "" 4 "" 5 "" 6 "" 7 "" 8 "" 9 "" "=" "" "," "" ":" "" "+" ""
                     "j" "" "q" "" "z" "" text)))
    (if text (beyond-capitals text))))

(define (beyond-letters text)
  (let ((text (subst "u" "" "p" "" "f" "" "g" "" "b" "" "y" "" "w" "" "v" "" "k" "" "x" ""
                     "-" "" "_" "" text)))
    (if text (beyond-digits text))))

;; Return true unless TEXT is known to need no escape.
(define `(may-need-escapes? text)
  &public
  (let ((text (subst "e" "" "t" "" "a" "" "o" "" "i" "" "n" "" "s" "" "r" "" "l" "" "c" "" "d" ""
                     "m" "" "h" "" "/" "" "." "" " " "" text)))
    (if text (beyond-letters text))))

;; Return S with an escape for each character that needs one in JSON.
(define (json-escape s)
  &public
  (let ((text (subst "\\" "\\\\" "\"" "\\\"" "!2" "\\n" "!+" "\\t" "!3" "\\r" "!5" "\\f"
                     "!4" "\\u000b"
                     [s])))
    (promote (if (plain-text? text) text (escape-controls text)))))
