;; Telling the characters of a text apart, in less code than it takes `string` to list them.

(require "../../runtime/base.scm")
(require "string")
(require "../string/tables.scm")

;; Return S in upper case, with `_` for punctuation and white space.
(define (capitals-and-underscores s)
  &public
  (string-upper
   (subst "\"" "_" "#" "_" "$" "_" "%" "_" "&" "_" "'" "_" "(" "_" ")" "_" "*" "_" "+" "_"
          "," "_" "-" "_" "." "_" "/" "_" ":" "_" ";" "_" "<" "_" "=" "_" ">" "_" "?" "_"
          "@" "_" "[" "_" "\\" "_" "]" "_" "^" "_" "`" "_" "{" "_" "|" "_" "}" "_" "~" "_"
          "!0" "_" "!1" "_" "!2" "_" "!3" "_" "!4" "_" "!5" "_" "!" "" (if s [s]))))

;; Return a word for each character of TEXT, which is from `capitals-and-underscores`. The word is
;; `_`, except that a run of control characters and those beyond ASCII stays as it is.
(define (cut-ascii text)
  (subst "A" "_" "B" "_" "C" "_" "D" "_" "E" "_" "F" "_" "G" "_" "H" "_" "I" "_" "J" "_" "K" "_"
         "L" "_" "M" "_" "N" "_" "O" "_" "P" "_" "Q" "_" "R" "_" "S" "_" "T" "_" "U" "_" "V" "_"
         "W" "_" "X" "_" "Y" "_" "Z" "_" 0 "_" 1 "_" 2 "_" 3 "_" 4 "_" 5 "_" 6 "_" 7 "_" 8 "_"
         9 "_" "_" " _ " text))

(declare replaced)

;; Return TEXT with TO in place of each word of the list FROM.
(define (replace-each from to text)
  (set replaced text)
  (foreach (byte from)
    (set replaced (subst byte to replaced)))
  replaced)

;; Return TEXT, which is from `capitals-and-underscores`, with `_` for each control character.
(define (replace-controls text)
  &public
  ;; Fetching those bytes takes a process. So first see whether one of the runs that are not
  ;; printable ASCII starts with a byte that sorts before the letters beyond ASCII.
  (define `runs
    (addprefix "_" (subst "_" "" (cut-ascii text))))
  (define `codes
    "1 2 3 4 5 6 7 10 16 17 20 21 22 23 24 25 26 27 30 31 32 33 34 35 36 37 177")

  (if (filter "_¡" (firstword (sort (._. "_¡" runs))))
      text
      (replace-each (bytes (subst " " "\\40" (addprefix "\\" codes))) "_" text)))

;; Return the list CELLS with `_` for each further character whose bytes are in TABLE.
(define (cut-with table cells)
  ;; The bytes 128 to 191 continue a character.
  (replace-each table " _ " (replace-each (wordlist 128 191 table) nil cells)))

;; CELLS, cut further by TABLE if they need it. The larger table takes a process.
(define `(completed table cells)
  (let ((so-far cells))
    (if (native-strip (subst "_" "" so-far)) (cut-with table so-far) so-far)))

;; Return a word `_` for each character of S.
(define (cells s)
  &public
  (completed all-bytes (completed (utf8-bytes) (cut-ascii (capitals-and-underscores s)))))
