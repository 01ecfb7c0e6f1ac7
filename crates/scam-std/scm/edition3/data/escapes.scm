;; The escapes in strings of JSON and TOML. Every string is checked, but only those that are asked
;; for are decoded. All text here has been through `hide-escapes`.

(require "source.scm")
(require "unicode.scm")

;; Return TEXT with `!h` for the start of an escape of the first half of a surrogate pair, up to its
;; last two digits, and with `!l` for that of the second half.
(define `(mark-halves text)
  (subst "\\ud8" "!h" "\\ud9" "!h" "\\uda" "!h" "\\udb" "!h"
         "\\udc" "!l" "\\udd" "!l" "\\ude" "!l" "\\udf" "!l"
         (lower-hex text)))

;; Return the outline of the list STRINGS, with a problem for each bad escape. Surrogates are bad,
;; unless PAIRS? lets two make a character.
(define (check-escapes strings pairs?)
  &public
  (define `numbered
    (subst "\\n" "x" "\\t" "x" "\\r" "x" "\\f" "x" "\\b" "x" "!2" "!n"
           "\\U0000" "\\u" "\\U0010" "!w0" "\\U000" "!w"
           strings))

  (if (findstring "\\" strings)
      (subst "\\u0000" "x" "!w00000" "x" "!h00!l00" (if pairs? "x" "\\")
             "!h" "\\" "!l" "\\" "!w" "\\" "\\" (problem "a string has a bad escape")
             (zero-hex (mark-halves numbered)))))

;; Return TEXT with `!_` after each hexadecimal digit.
(define (spread-hex text)
  (subst 0 "0!_" 1 "1!_" 2 "2!_" 3 "3!_" 4 "4!_" 5 "5!_" 6 "6!_" 7 "7!_" 8 "8!_" 9 "9!_"
         "a" "a!_" "b" "b!_" "c" "c!_" "d" "d!_" "e" "e!_" "f" "f!_"
         "A" "A!_" "B" "B!_" "C" "C!_" "D" "D!_" "E" "E!_" "F" "F!_"
         text))

;; Return the list PIECES, which starts with the eight digits of an escape, with `!u` before them.
;; They end in `!;`, or in `!h` if the other half of a surrogate pair comes next.
(define (delimit-number pieces)
  (foreach (digits (lower-hex (run-together (wordlist 1 8 pieces))))
    (.. "!u" digits (if (filter "0000d8% 0000d9% 0000da% 0000db%" digits) "!h" "!;")
        (nth-rest 9 pieces))))

;; Return the word TEXT with characters for its escapes, which are all `\U` ones.
(define (unescape-numbers text)
  (define `delimited
    (run-together (foreach (piece (subst "\\" " \\" (spread-hex text)))
                    (if (filter "\\U%" piece)
                        (delimit-number (subst "\\U" "" "!_" " " piece))
                        (subst "!_" "" piece)))))

  (run-together (foreach (piece (subst "!h!u" "" "!u" " !u" "!;" " " delimited))
                  (if (filter "!u%" piece) (character-bytes (subst "!u" "" piece)) piece))))

;; Return the word TEXT with the encoded characters that its escapes stand for.
(define (unescape-all text)
  (let ((left (subst "\\n" "!2" "\\t" "!+" "\\r" "!3" "\\f" "!5" "\\b" "\\u0008"
                     "\\u" "\\U0000"
                     text)))
    (if (findstring "\\" left) (unescape-numbers left) left)))

;; Return the words of LIST, which have been checked, with the encoded characters that their escapes
;; stand for.
(define (unescape list)
  &public
  (subst "!b" "\\" "!q" "\"" (if (findstring "\\" list)
                                 (subst "!/" " " (unescape-all (subst " " "!/" list)))
                                 list)))
