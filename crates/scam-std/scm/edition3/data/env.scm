;; Reading `.env` files. Each line is a word that ends in `!.`, which shields the blanks before it.

(require "../core/vector.scm")
(require "../string/ascii.scm")
(require "source.scm")
(require "tree.scm")

;; True while a `"` is open.
(define *quoted* nil)

(define `UNCLOSED (problem "a quote is not closed"))
(define `NO-KEY (problem "expected `KEY=VALUE`"))

;; Return true if TEXT, which starts with no blank, is the end of a line or a comment.
(define `(nothing-more? text)
  (filter "!. #%" text))

;; Return the first of PIECES without the QUOTE that it ends in. The others are the rest of the
;; line.
(define (close-quote quote pieces)
  (cond ((not (word 2 pieces)) UNCLOSED)
        ((nothing-more? (trim-blanks (run-together (rest pieces))))
         (subst quote "" (firstword pieces)))
        (else (problem "there is text after the closing quote"))))

;; Return what a line inside `"` adds to the value. It is cut into PIECES after each quote.
(define (quoted-pieces pieces)
  (set *quoted* (not (word 2 pieces)))
  (subst "\\n" "!N" "\\t" "!+" "!q" "\"" "!b" "\\"
         (if *quoted* (.. pieces "!N") (close-quote "\"" pieces))))

(define `(double-quoted text)
  (quoted-pieces (subst "\"" "\" " (hide-escapes text))))

;; Return the value in TEXT, which is the rest of a line after its `=`.
(define (env-value text)
  (foreach (value (trim-blanks text))
    (cond ((filter "\"%" value) (double-quoted (patsubst "\"%" "%" value)))
          ((filter "'%" value) (close-quote "'" (rest (subst "'" "' " value))))
          (else (trim-blanks (subst "!." "" (firstword (subst "!0#" "!. " "!+#" "!. " text))))))))

;; Return the key in the list NAMES, which is what stands before a `=`.
(define (env-key names)
  (if (filter "1% 2export" (.. (words (wordlist 1 3 names)) (firstword names)))
      (lastword names)
      NO-KEY))

;; Return `!/` and the pair that a line starts. It is cut into PIECES before each `=`.
(define (assignment pieces)
  (if (word 2 pieces)
      (.. "!/" (env-key (subst "!." "" "!0" " " "!+" " " (firstword pieces))) "!="
          (env-value (patsubst "=%" "%" (run-together (rest pieces)))))
      NO-KEY))

;; Return the pairs in the encoded TEXT as a list. A `!N` stands for each newline in a value, and a
;; `!n` for each in the text.
(define (assignments text)
  (set *quoted* nil)
  (subst " " "" "!." "" "!/" " "
         (foreach (line (lines-of text))
           (.. (cond (*quoted* (double-quoted line))
                     ((nothing-more? (firstword (subst "!0" " " "!+" " " line))) nil)
                     (else (assignment (subst "=" " =" (.. "!." line)))))
               "!n"))))

;; Return PAIRS with a problem before each whose key has a character that it should not.
(define (check-keys pairs)
  (define `(well-formed? pairs)
    (alphanumeric-or? "-" "_" (subst "!=" "" "." "" (filter "%!=" (subst "!=" "!= " pairs)))))

  (if (well-formed? pairs)
      pairs
      (foreach (pair pairs)
        (.. (if (not (well-formed? pair)) NO-KEY) pair))))

;; Return the dictionary of the encoded TEXT.
(define (read-env text)
  &public
  (let ((pairs (check-keys (assignments text))))
    (checked (if *quoted* (._. (butlast pairs) UNCLOSED) pairs))
    (combine-repeats (patsubst "%!=" "%!=!." (subst "!n" "" "!N" "!2" (rest pairs))) nil)))
