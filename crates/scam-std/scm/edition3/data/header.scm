;; Finding a `#define` in a C header.
;;
;; A header is long, and to follow its comments from the top would take a call for each. So this
;; sifts it, goes straight to where the name stands, and looks back only as far as it must. The text
;; is encoded, as `source.scm` says.

(require "core")
(require "../string/ascii.scm")
(require "sift.scm")
(require "source.scm")

;;; Comments

;; Return two words: DONE and then LINE with a space for each comment, and `open` or `closed` for
;; whether LINE ends in a comment. It starts after OPENER: `/*`, a quote, or nil for plain code.
(define (scan-line line opener done)
  (define `(cut-after mark text)
    (subst mark (.. mark " ") text))

  (let ((parts (cond ((not opener)
                      (cut-after "//" (cut-after "/*" (subst "'" "' " "\"" "\" " (.. line "!.")))))
                     ((filter "/*" opener) (cut-after "*/" (.. line "!.")))
                     (else (cut-after opener (.. line "!."))))))
    (define `front (firstword parts))
    (define `back (run-together (rest parts)))

    (cond ((filter "/*" opener)
           (if (word 2 parts) (scan-line back nil done) (.. done "!. open")))
          ((not (word 2 parts)) (.. done front " closed"))
          (opener (scan-line back nil (.. done front)))
          ((filter "%//" front) (.. done (patsubst "%//" "%" front) "!. closed"))
          ((filter "%/*" front) (scan-line back "/*" (.. done (patsubst "%/*" "%" front) "!0")))
          ((filter "%\"" front) (scan-line back "\"" (.. done front)))
          ;; A lone `'` is prose, or parts the digits of a number.
          (else (scan-line back (findstring "'" back) (.. done front))))))

;; Like `scan-line`, for a whole LINE that starts in a comment if OPEN? is true.
(define (scan line open? ?done)
  (if (or open? (findstring "/" line))
      (scan-line (subst "\\'" "!a" (hide-escapes line)) (if open? "/*") done)
      (.. done line " closed")))

(define `(ends-open? scanned)
  (filter "open" (word 2 scanned)))

;; TEXT as a list, in which each word but the first starts with a newline.
(define `(at-newlines text)
  (subst "!2" " !2" text))

;; The last line of TEXT, with the newline before it.
(define `(last-line text)
  (lastword (at-newlines text)))

;; TEXT without the END that it has. This is far quicker than `butlast`.
(define `(without-end end text)
  (subst (.. end "!e") "" (.. text "!e")))

;; Return true if TEXT ends inside a comment. It cannot unless its last mark of one is a `/*`. That
;; line mostly settles it, by ending in the same way wherever it starts.
(define (in-comment? text)
  (foreach (tail (subst "!o" "/*" (filter "!o%" (lastword (subst "/*" " !o" "*/" " */" text)))))
    (let ((front (without-end tail text)))
      (let ((start (last-line front)))
        (define `line (.. start (firstword (at-newlines tail))))

        (let ((from-code (ends-open? (scan line nil)))
              (from-comment (ends-open? (scan line 1))))
          (if (and (xor from-code from-comment) (in-comment? (without-end start front)))
              from-comment
              from-code))))))

;;; The definition

;; Return true if TEXT ends with the start of a `#define`, up to the macro's name.
(define (ends-with-define? text)
  (foreach (line (filter "%!0 %!+ %*/" (last-line text)))
    (define `bare-line
      (subst "\xef\xbb\xbf" "" "!2" "" "!0" "" "!+" "" "!." ""
             (scan line (in-comment? (without-end line text)))))

    (and (findstring "define" line) (eq? "#define closed" bare-line))))

;; Return the first of LINES without comments. One that is open at its end takes in the next line.
(define (replacement-text lines open? done)
  (let ((scanned (scan (firstword lines) open? done)))
    (if (and (ends-open? scanned) (word 2 lines))
        (replacement-text (rest lines) 1 (firstword scanned))
        (promote (trim-blanks (subst "!." "" "!a" "\\'" "!b" "\\\\" "!q" "\\\""
                                     (firstword scanned)))))))

;; TEXT with a space in place of each NAME that a blank, a comment or the end of a line follows.
(define `(cut-at name text)
  (subst (.. name "!0") " !0" (.. name "!+") " !+" (.. name "!2") " !2" (.. name "/") " /" text))

;; Return the definition of NAME in the text of which PARTS are the pieces between each NAME.
(define (first-definition name parts)
  (let ((before (firstword parts)))
    ;; This is far quicker than `rest`.
    (define `after (subst (.. "!s" before " ") "" (.. "!s" parts)))

    (cond ((not (findstring " " parts)) nil)
          ((ends-with-define? before)
           (replacement-text (subst " " name "!2" " !2" (.. "!." after)) nil nil))
          (else (first-definition name (.. before name after))))))

(define (check-name name)
  (if (or (filter-out 1 (words name)) (filter "0% 1% 2% 3% 4% 5% 6% 7% 8% 9%" name)
          (not (alphanumeric-or? "_" "_" name)))
      (error (.. "define-get: \"" name "\" is not the name of a macro"))))

;; Return what the macro NAME stands for in the C source TEXT, or nil.
(define (macro-text name text)
  &public
  (or (foreach (name (if (word 2 name) nil name))
        (first-definition name (cut-at name (sift name text))))
      (check-name name)))
