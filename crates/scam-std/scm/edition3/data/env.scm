;; Reading `.env` files. Each line is a word that ends in `!.`, which shields the blanks before it.

(require "../core/long.scm")
(require "../core/vector.scm")
(require "../string/ascii.scm")
(require "source.scm")
(require "tree.scm")

;; The quote that is open, or nil.
(define *open-quote* nil)

(define `UNCLOSED (problem "a quote is not closed"))
(define `NO-KEY (problem "expected `KEY=VALUE`"))

;; Return true if TEXT, which starts with no blank, is the end of a line or a comment.
(define `(nothing-more? text)
  (filter "!. #%" text))

;; Return the part of a line that is inside QUOTE. The line is cut into PIECES after each of those.
(define (up-to-quote quote pieces)
  (set *open-quote* (if (word 2 pieces) nil quote))
  (cond (*open-quote* (.. pieces "!N"))
        ((nothing-more? (trim-blanks (run-together (rest pieces))))
         (subst quote "" (firstword pieces)))
        (else (problem "there is text after the closing quote"))))

(define `(single-quoted text)
  (up-to-quote "'" (subst "'" "' " text)))

(define (in-double-quotes text)
  (subst "\\n" "!N" "\\r" "!3" "\\t" "!+" "!q" "\"" "!b" "\\"
         (up-to-quote "\"" (subst "\"" "\" " (hide-escapes text)))))

;; Return the value in TEXT, which is the rest of a line after its `=`.
(define (assigned-value text)
  (foreach (value (trim-blanks text))
    (cond ((filter "\"%" value) (in-double-quotes (patsubst "\"%" "%" value)))
          ((filter "'%" value) (single-quoted (patsubst "'%" "%" value)))
          (else (trim-blanks (subst "!." "" (firstword (subst "!0#" "!. " "!+#" "!. " text))))))))

;; Return the key in the list NAMES, which is what stands before a `=`.
(define (env-key names)
  (if (filter "1% 2export" (.. (words (wordlist 1 3 names)) (firstword names)))
      (lastword names)
      NO-KEY))

;; Return `!/` and the pair that a line starts. It is cut into PIECES before each `=`.
(define (start-pair pieces)
  (if (word 2 pieces)
      (.. "!/" (env-key (subst "!." "" "!0" " " "!+" " " (firstword pieces))) "!="
          (assigned-value (patsubst "=%" "%" (run-together (rest pieces)))))
      NO-KEY))

;; Return the pairs in the encoded TEXT as a list. A `!N` stands for each newline in a value, and a
;; `!n` for each in the text.
(define (env-pairs text)
  (set *open-quote* nil)
  (subst " " "" "!." "" "!/" " "
         (foreach (line (lines-of text))
           (.. (cond ((findstring "'" *open-quote*) (single-quoted line))
                     (*open-quote* (in-double-quotes line))
                     ((nothing-more? (firstword (subst "!0" " " "!+" " " line))) nil)
                     (else (start-pair (subst "=" " =" (.. "!." line)))))
               "!n"))))

;; Return PAIRS with a problem before each whose key has a character that it should not.
(define (mark-bad-keys pairs)
  (define `(well-formed? pairs)
    (alphanumeric-or? "-" "_" (subst "!=" "" "." "" (matching "%!=" (subst "!=" "!= " pairs)))))

  (if (well-formed? pairs)
      pairs
      (foreach (pair pairs)
        (.. (if (not (well-formed? pair)) NO-KEY) pair))))

;; Return TEXT with an LF for each CR, if it has no LF at all.
(define (returns-as-newlines text)
  &public
  (if (findstring "\n" text)
      text
      (promote (subst "!3" "!2" [text]))))

;; Return the dictionary of the encoded TEXT.
(define (env-dictionary text)
  &public
  (let ((pairs (mark-bad-keys (env-pairs text))))
    (checked (if *open-quote* (._. (butlast pairs) UNCLOSED) pairs))
    (unique-keys (patsubst "%!=" "%!=!." (subst "!n" "" "!N" "!2" (rest pairs))) nil)))
