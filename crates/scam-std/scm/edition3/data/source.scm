;; The text that is being read: its encoding, and errors in it.
;;
;; The readers work on text that is encoded as by `demote`, so that it is one word which `subst` can
;; cut wherever they like. In such text a `!` always starts a code, so they can add codes of their
;; own, which no input can forge. These are the ones that they share:
;;
;; | code | stands for |
;; | --- | --- |
;; | `!0`, `!+`, `!2`, `!3` | a space, a tab, a newline and a CR, as in any vector |
;; | `!.` | nothing; it keeps a word from being empty |
;; | `!n` | a newline that is only kept to be counted |
;; | `!b`, `!q` | the escapes `\\` and `\"` |
;; | `!/` | a space between words, while a list is handled as one word |
;; | `!?` | either end of the report of a problem |
;;
;; No reader counts lines as it goes. It writes a problem into the text where it finds one, and
;; `checked` counts the newlines before the first.

;; The name of the function that was called, and its encoded text.
(define *reader* nil)
(define *text* nil)

;; Return the words of LIST with nothing between them.
(define `(run-together list)
  &public
  (subst " " "" list))

;; Return the encoded TEXT, with LF for each CR LF.
(define (encode-lines text)
  ;; Only a process can fetch a CR to look for, but `strip` turns it into a space, as it does a VT
  ;; and an FF. If that happens at the ends of several lines and nowhere else, they are CRs.
  (let ((pieces (native-strip (.. "!." (subst "!" "!1" " " "!0" "\t" "!+" "\n" "!2" text) "!."))))
    (subst "!." "" (cond ((not (word 2 pieces)) pieces)
                         ((and (word 3 pieces) (not (word 2 (subst " !2" "" pieces))))
                          (run-together pieces))
                         (else (subst "!3!2" "!2" [text]))))))

;; Start on TEXT for the function named READER. Return it encoded, without a byte order mark, and
;; with a newline before the first line and after the last.
(define (start-reading reader text)
  &public
  (set *reader* reader)
  (set *text* (patsubst "%!2" "%" (patsubst "\xef\xbb\xbf%" "%" (encode-lines text))))
  (.. "!2" *text* "!2"))

;; Return the list of the lines of the encoded TEXT, each with `!.` for its newline.
(define `(lines-of text)
  &public
  (subst "!2" "!. " text))

;; Return the encoded TEXT without spaces and tabs at its ends.
(define (trim-blanks text)
  &public
  ;; `wordlist` keeps the spacing between words.
  (subst " " "!0" "\t" "!+" (nth-rest 1 (subst "!0" " " "!+" "\t" text))))

;; Return TEXT with codes for `\\` and `\"`, so that each backslash and quote that stays is itself.
(define `(hide-escapes text)
  &public
  (subst "\\\\" "!b" "\\\"" "!q" text))

;; Return one word that reports MESSAGE, which is encoded but for its spaces.
(define `(problem message)
  &public
  (.. "!?" (subst " " "!0" message) "!?"))

;; Return the start of the encoded LINE, decoded. A CR in it would garble the message.
(define (excerpt line)
  (let ((pieces (subst "!3" "!0" "!0" " !0" "," " ," (trim-blanks line))))
    (.. (promote (run-together (wordlist 1 20 pieces)))
        (if (word 21 pieces) "..."))))

;; Stop the program with the first problem in TEXT.
(define (report text)
  (let ((pieces (subst "!?" " " (run-together text))))
    (define `count (words (rest (subst "!n" "!2" "!2" " !2" (.. "!." (firstword pieces))))))

    (let ((lines (wordlist 1 count (lines-of (.. *text* "!2")))))
      (error (.. *reader* ": line " (words lines) ": "
                 (promote (subst "!b" "\\\\" "!q" "\\\"" (word 2 pieces))) ": "
                 (excerpt (lastword lines)))))))

;; Return TEXT, unless it holds a problem. It has all the newlines that come before any.
(define (checked text)
  &public
  (if (findstring "!?" text) (report text) text))
