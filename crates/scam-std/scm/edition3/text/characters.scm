;; Telling the characters of a text apart, in less code than it takes `string` to list them.

(require "../../runtime/base.scm")
(require "string")
(require "../string/tables.scm")

;; Return S in upper case, with `_` for the punctuation that names most often have.
(define (rough-name s)
  (string-upper (subst "-" "_" "." "_" "/" "_" s)))

;; Make scans a nested call once for each level around it, so this chain is cut in two.
(define (blank-a-to-r text)
  (subst "A" "_" "B" "_" "C" "_" "D" "_" "E" "_" "F" "_" "G" "_" "H" "_" "I" "_" "J" "_" "K" "_"
         "L" "_" "M" "_" "N" "_" "O" "_" "P" "_" "Q" "_" "R" "_" text))

;; Return TEXT with `_` for each capital and digit.
(define (blank-out text)
  (subst "S" "_" "T" "_" "U" "_" "V" "_" "W" "_" "X" "_" "Y" "_" "Z" "_" 0 "_" 1 "_" 2 "_" 3 "_"
         4 "_" 5 "_" 6 "_" 7 "_" 8 "_" 9 "_" (blank-a-to-r text)))

;; Return what TEXT has besides `_` and spaces.
(define `(unusual text)
  ;; Make's work is in proportion to the matches, so most of a long text goes in runs.
  (subst " " "_" "________________" "" "_" "" text))

(declare replaced)

;; Return TEXT with TO in place of each word of the list FROM.
(define (replace-each from to text)
  (set replaced text)
  (foreach (byte from)
    (set replaced (subst byte to replaced)))
  replaced)

;; Return TEXT with `_` for the other punctuation, and for all white space but the space.
(define (replace-punctuation text)
  ;; Calling by name keeps the optimiser from writing a second version of each caller, for plain text.
  (subst "!0" " " "!" ""
         (replace-each "\" # $ % & ' ( ) * + , : ; < = > ? @ [ \\ ] ^ ` { | } ~ !1 !2 !3 !4 !5" "_"
                       (native-call (native-name demote) text))))

;; Return TEXT, which is from `replace-punctuation`, with `_` for each control character.
(define (replace-controls text)
  ;; Fetching those bytes takes a process. So first see whether one of the runs that are not
  ;; printable ASCII starts with a byte that sorts before the letters beyond ASCII.
  (define `runs
    (addprefix "_" (subst "_" " " (blank-out text))))
  (define `codes
    "1 2 3 4 5 6 7 10 16 17 20 21 22 23 24 25 26 27 30 31 32 33 34 35 36 37 177")

  (if (filter "_¡" (firstword (sort (._. "_¡" runs))))
      text
      (replace-each (bytes (subst " " "\\40" (addprefix "\\" codes))) "_" text)))

;; Return the `macro-name` of S, except that spaces stay. So one call serves a whole list.
(define (macro-words s)
  &public &pure (&gives identifiers)
  (let ((name (rough-name s)))
    (if (unusual (blank-out name))
        (replace-controls (replace-punctuation name))
        name)))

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
  (define `(cut text)
    (subst " " "_" "_" " _ " text))

  (let ((blanked (blank-out (rough-name s))))
    (if (unusual blanked)
        (completed all-bytes (completed (utf8-bytes) (cut (replace-punctuation blanked))))
        (cut blanked))))
