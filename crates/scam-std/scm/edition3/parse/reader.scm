;; The reader behind `parse-text` in both editions.
;;
;; Text is cut into tokens with `subst`, and one loop feeds them to a machine that keeps a stack of
;; what is open. A position is the number of a token. Tokens are word-encoded, with three more
;; codes: `!b` is a pair of backslashes, and `!e` and `!q` are the two halves of `\"`.

(require "core")
(require "../io/buffer.scm")

;;; Tokens

(define `blanks " !0 !+ !2 !3 !4 !5 ")

;; The delimiters of both editions, other than white space.
(define `punctuation "( ) [ ] \" ' ` , ;")

(define (set-apart encoded delimiter)
  (subst [delimiter] (.. " " [delimiter] " ") encoded))

;; Cuts TEXT into tokens, losing nothing. EXTRA lists the edition's own delimiters.
(define (tokenize text extra) &public
  (if text
      ;; One pass joins spaces in pairs, and a second joins the pairs into runs.
      (subst "!0  !0" "!0!0" "!0  !0" "!0!0" " , @" " ,@ "
             (foldl set-apart
                    (subst "\\\\" "!b" "\\\"" "!e !q " [text])
                    (append blanks punctuation extra)))))

;; The text that TOKENS were cut from.
(define (untokenize tokens) &public
  (promote (subst " " "" "!b" "\\\\" "!e" "\\" "!q" "\"" tokens)))

;;; The machine's state

;; The arguments of `read-forms`. The delimiters have a space on each side.
(define delimiters nil)
(define unescape nil)
(define build nil)

;; What is open, innermost first: a bracket, a prefix, `"` or `;`. Inside a dictionary there are
;; also `key` until the colon, `:` until the value, and `pair` while a comma may follow.
(define open nil)

;; The position of each word of `open`.
(define starts nil)

;; The form for the first syntax error.
(define failure nil)

(define `innermost (firstword open))
(define `start (firstword starts))
(define `prefix-open? (filter "' ` , ,@" innermost))

;; The buffer for the contents of what is innermost.
(define `contents (.. "^parse.contents." (words open)))

(define (enter kind position)
  (set open (._. kind open))
  (set starts (._. position starts)))

;; Closes what is innermost, and gives its contents.
(define (leave)
  (.. (buffer-take contents)
      (set open (rest open))
      (set starts (rest starts))))

(define (fail position culprit message)
  (set failure (build "error" position [culprit message])))

(define (fail-unfinished)
  (cond (prefix-open? (fail start innermost (.. "a form must follow " innermost " directly")))
        ((filter "key : pair" innermost) (fail start "{" "this { is not closed"))
        (else (fail start innermost (.. "this " innermost " is not closed")))))

;;; Reading

;; Hands a finished FORM to what is innermost.
(define (deliver form)
  (cond ((not (filter "' ` , ,@ { :" innermost))
         (buffer-add contents [form]))
        (prefix-open?
         (deliver (build innermost start (begin (leave) form))))
        ((filter "{" innermost)
         (enter "key" start)
         (buffer-add contents [form]))
        (else
         (let ((key (first (leave))))
           (buffer-add contents {=key: form})
           (enter "pair" start)))))

(define (read-delimiter position token)
  (cond ((filter "( [ { ' ` , ,@" token) (enter token position))
        ((filter "\" !q" token) (enter "\"" position))
        ((filter "() [] {}" (.. innermost token)) (deliver (build innermost start (leave))))
        (prefix-open? (fail-unfinished))
        (else (fail position token (.. "unexpected " token)))))

(define (read-code position token)
  (cond ((filter "!0% !+ !2 !3 !4 !5 ;" token)
         (cond (prefix-open? (fail-unfinished))
               ((filter ";" token) (enter ";" position))))
        ((filter "pair" innermost)
         (leave)
         (if (filter-out "," token)
             (read-code position token)))
        ((filter "key" innermost)
         (if (filter ":" token)
             (set open (._. ":" (rest open)))
             (fail position token "a colon must follow a key")))
        ((findstring (.. " " token " ") delimiters)
         (read-delimiter position token))
        (else
         (deliver (build "atom" position (untokenize token))))))

(define (read-string-token position token)
  (cond ((filter "\"" token)
         (deliver (build "string" start (promote (subst " " "" "!b" "\\" "!e" "" "!q" "\""
                                                        (leave))))))
        ((findstring "\\" token)
         (let ((piece (unescape (subst "\\n" "!2" "\\t" "!+" token))))
           (if piece
               (buffer-add contents piece)
               (fail position "\\" "unknown escape in a string"))))
        (else
         (buffer-add contents token))))

(define (read-token position token)
  (cond (failure nil)
        ((filter ";" innermost) (if (filter "!2" token) (leave)))
        ((filter "\"" innermost) (read-string-token position token))
        (else (read-code position token))))

;; Gives the vector of the forms in TOKENS. At a syntax error, it ends with the form for that.
;;
;; - EXTRA lists the edition's own delimiters, as given to `tokenize`.
;; - `(UNESCAPE-FN TOKEN)` decodes the escapes in a token of a string, other than the four that both
;;   editions have. It gives a token, or nil to refuse one.
;; - `(BUILD-FN KIND POSITION CONTENT)` makes a form. KIND is `atom` or `string`, with its text; an
;;   opening bracket, with a vector or dictionary of forms; a prefix, with a form; or `error`, with
;;   `[CULPRIT MESSAGE]`.
(define (read-forms tokens extra unescape-fn build-fn) &public
  (set delimiters (._. "" punctuation ",@ !q" extra ""))
  (set unescape unescape-fn)
  (set build build-fn)
  (set failure nil)
  (foreach (numbered (join (addsuffix "!|" (indices tokens)) tokens))
    (read-token (word 1 (subst "!|" " " numbered)) (word 2 (subst "!|" " " numbered))))
  (if (filter ";" innermost)
      (leave))
  (if (and innermost (not failure))
      (fail-unfinished))
  (foreach (_ open)
    (leave))
  (append (buffer-take contents) (if failure [failure])))
