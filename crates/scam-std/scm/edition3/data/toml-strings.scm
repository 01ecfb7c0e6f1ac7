;; Finding the strings and comments of TOML.
;;
;; The text is cut before each *delimiter*: a newline, a `#`, a quote, or three to five quotes. One
;; short loop over those finds the *state* after each. Delimiters and states are both letters:
;;
;; | letter | delimiter | state |
;; | --- | --- | --- |
;; | `d`, `s` | a double or a single quote | in a string that it opened |
;; | `D`, `S` | three or more of them | likewise |
;; | `c` | `#` | in a comment |
;; | `n` | a newline | outside all of those |
;;
;; An *atom* is `!:`, the states after and before a delimiter, the delimiter, and the text up to the
;; next.

(require "../core/long.scm")
(require "../core/vector.scm")
(require "escapes.scm")
(require "skeleton.scm")
(require "source.scm")

;; Return TEXT with a word for each Q, or for each three of them and up to two more, and with `!.`
;; at the start of the word after.
(define (isolate-quotes q text)
  (define `gap " !. ")

  (subst q (.. " " q " !.")
         (.. q gap q gap q) (.. q q q)
         (.. q q q gap q " ") (.. q q q q " ")
         (.. q q q q gap q " ") (.. q q q q q " ")
         text))

(define (letters-of delimiters)
  (subst "\"" "d" "'" "s" "#" "c" "!2" "n"
         (patsubst "\"\"\"%" "D" (patsubst "'''%" "S" delimiters))))

(define *state* nil)

;; Return the state after each of LETTERS, going on from the current one.
(define (step-through letters)
  (foreach (letter letters)
    (if (filter "n% cn dd ss DD SS" (.. *state* letter))
        (set *state* (if (filter "n" *state*) letter "n")))
    *state*))

;; Return LIST without the comments that hold no delimiter, and the strings in `"` that hold none.
(define `(without-plain list)
  (subst "dd" "" (patsubst "%c" "%" (subst "cn" "n" list))))

;; Most lines have no other comments or strings. Return the list LINES with each run of those as one
;; word.
(define (join-plain lines)
  (let ((flags (patsubst "n%" "|" (patsubst "n" "." (without-plain lines)))))
    (subst " " "" "." "" "|" " " (join (join flags lines) flags))))

(define (states-after letters)
  (set *state* "n")
  (foreach (run (join-plain (subst " " "" "n" " n" letters)))
    (if (filter "n c" (.. *state* (subst "n" "" (without-plain run))))
        (subst "n" " n" "dd" " d n" "c" " c" run)
        (step-through (subst "n" " n" "d" " d" "s" " s" "D" " D" "S" " S" "c" " c" run)))))

;; Return the atoms of the encoded TEXT.
(define (cut-into-atoms text)
  (let ((pieces (subst "#" " # !." "!2" " !2 !."
                       (isolate-quotes "'" (isolate-quotes "\"" (hide-escapes text))))))
    (let ((delimiters (drop-words "!.%" pieces)))
      (let ((states (states-after (letters-of delimiters))))
        (join (join (addprefix "!:" (join states (wordlist 1 (words states) (._. "n" states))))
                    delimiters)
              (matching "!.%" pieces))))))

;; Return ATOMS, unless a string in them is not closed.
(define (check-closed atoms)
  (define `unclosed (problem "a string is not closed"))
  (define `before-last-long-string
    (butlast (subst " " "" "!:Dn" " " "!:Sn" " " atoms)))

  (checked (subst "!:dd!2" unclosed "!:dd\"" unclosed "!:ss!2" unclosed "!:ss'" unclosed
                  (if (filter "!:D% !:S%" (lastword atoms))
                      (.. before-last-long-string unclosed)
                      atoms))))

;; Return ATOMS with each Q beyond the three that close a string in the state LETTER moved into it.
(define (keep-extra-quotes q letter atoms)
  (define `closing (.. "!:n" letter))
  (define `(moved extra) (.. "!:" letter letter extra " " closing))

  (subst (.. closing q q q q q) (moved (.. q q)) (.. closing q q q q) (moved q) atoms))

;; Return the list STRINGS without each backslash that ends a line, or the white space after it.
(define (join-lines strings)
  ;; Each run of white space becomes a word, together with any backslash before it.
  (define `pieces
    (subst " " "!/" "!0" " !0 " "!+" " !+ " "!2" " !2 " "  " "" "\\ " " \\" strings))

  (subst " " "" "!/" " " (foreach (piece pieces)
                           (if (and (findstring "\\" piece) (findstring "!2" piece))
                               (subst "\\" "" "!0" "" "!+" "" "!2" "!n" piece)
                               piece))))

;; Return the list of the strings in ATOMS. All have escapes, even those that were in single quotes.
;; `\e` and `\x`, which JSON lacks, become `\u`.
(define (strings-in atoms)
  (define `inside
    (not-matching "!:n% !:c%" (keep-extra-quotes "\"" "D" (keep-extra-quotes "'" "S" atoms))))

  ;; Each starts with one of its quotes. A newline just after three is not part of the string.
  (let ((strings (subst " " "" "!." "" "!:dd" "" "!:ss" "" "!:DD" "" "!:SS" ""
                        "!:dn" " " "!:sn" " " "!:Dn\"\"\"" " \"!m" "!:Sn'''" " '!m"
                        "!m!2" "!n" "!m" ""
                        inside)))
    (define `literal
      (subst "!b" "!b!b" "!q" "!b!q" "\\" "!b" (patsubst "'%" "!.%" (patsubst "\"%" "!." strings))))

    (let ((basic (subst "\\e" "\\u001b" "\\x" "\\u00"
                        (patsubst "\"%" "!.%" (patsubst "'%" "!." strings)))))
      (join literal (if (findstring "\\!" basic) (join-lines basic) basic)))))

;; Set the strings of the encoded TEXT aside, check them, and return its skeleton, which has no
;; comments. A `!m` follows the `!s` for a string in three quotes.
(define (skeleton-of-toml text)
  &public
  (let ((atoms (check-closed (cut-into-atoms text))))
    (set *strings* (strings-in atoms))
    (let ((skeleton (subst "!:nd" "!s" "!:ns" "!s" "!:nD" "!s!m" "!:nS" "!s!m" "!:nc" "" "!:nn" ""
                           "\"" "" "'" "" "!." "" " " ""
                           (matching "!:n%" atoms))))
      (check-strings skeleton (check-escapes *strings* nil))
      skeleton)))
