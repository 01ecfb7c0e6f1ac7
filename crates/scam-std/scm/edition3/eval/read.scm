;; From source text to forms, and the ways in which a program can change that.

(require "core")
(require "string")
(require "../parse/reader.scm")
(require "../compile/service.scm")
(require "plain.scm")
(require "write.scm")

;;; Options

(define `known-options "block-comments brace-comments file-comments directives case-insensitive")

(define enabled-options host-reader-options)

;; Gives the vector of the reader options that are on for text that this module reads, evaluates or
;; loads. At first they are those under `[reader]` in the program's `scam.toml`.
(define (read-options) &public
  (filter enabled-options known-options))

(define (checked-option name)
  (or (vec-intersect [name] known-options)
      (error (.. "there is no reader option " (format name) "; there are: " known-options))))

;; Switches on the reader option NAME, which is a key of `[reader]` such as `"case-insensitive"`.
(define (read-enable name) &public
  (set enabled-options (sort (._. enabled-options (checked-option name)))))

;; Switches off the reader option NAME.
(define (read-disable name) &public
  (set enabled-options (filter-out (checked-option name) enabled-options)))

;; Only the compiler knows the options, so that there is one account of them.
(define (without-options edition text)
  (if enabled-options
      (dict-get "text" (ask-compiler {action: "simplify", text: text, edition: edition,
                                      reader: enabled-options}))
      text))

;;; Finding places in a text

;; Where `scan` is: nil in code, `"` in a string, `;` in a comment, or `done`.
(define scanning nil)

;; A word for each open bracket.
(define brackets nil)

(define `(finish-if-outermost)
  (set scanning (if brackets nil "done")))

(define (scan-form-token edition token)
  (cond ((filter (if (filter 3 edition) "( [ {" "( [") token) (set brackets (._. "x" brackets)))
        ((filter (if (filter 3 edition) ") ] }" ") ]") token)
         (set brackets (rest brackets))
         (finish-if-outermost))
        ((filter-out "!0% !+ !2 !3 !4 !5 ' ` , ,@" token) (finish-if-outermost))))

;; The text at the start of TEXT, up to GOAL: the end of a `form`, or a `hash` that starts an atom.
(define (scan edition text goal)
  (set scanning nil)
  (set brackets (if (filter "hash" goal) "x"))
  (untokenize
   (foreach (token (tokenize text (delimiters-of edition)))
     (cond ((filter "done" scanning) nil)
           ((filter ";" scanning) (if (filter "!2" token) (set scanning nil)) token)
           (scanning (if (filter "\"" token) (finish-if-outermost)) token)
           ((filter "\" ;" token) (set scanning token token))
           ((filter "form" goal) (scan-form-token edition token) token)
           ((filter "#%" token) (set scanning "done"))
           (else token)))))

;; TEXT without the PREFIX that it starts with.
(define (text-after prefix text)
  (promote (subst (.. "!|" (if prefix [prefix])) "" (.. "!|" [text]))))

;;; Extensions

;; A dictionary from characters to functions.
(define hash-readers nil)

;; Has FUNCTION read whatever starts with `#` and the character CHAR, in all text that this module
;; reads, evaluates or loads. It is called with CHAR and all the text after it, and gives
;; `[FORM REST]`: the form that this stands for, and the text that it has not used. A nil FUNCTION
;; removes the extension.
;;
;;     (read-hash-extend "t" (lambda (char text) ['1 text]))
;;     (eval-string "(if #t \"yes\")")   ; "yes"
(define (read-hash-extend char function) &public
  (if (not (eq? (string-len char) 1))
      (error (.. "read-hash-extend: not one character: " (format char))))
  (set hash-readers (append (if function {=char: function}) (dict-remove char hash-readers))))

(define (line-ends text)
  (rest (split "\n" text)))

;; `[REPLACEMENT REST]` for a `#` that TEXT follows. The lines after it keep their numbers.
(define (read-hash edition text)
  (let ((char (first (string-to-chars (promote (firstword (subst "!0" "!0 " [text])))))))
    (define `function (dict-get char hash-readers))
    (if function
        (let (([form others] (function char (text-after char text))))
          (define `lines-used (nth-rest (1+ (words (line-ends others))) (line-ends text)))
          [(.. (form-text edition form) " " (foreach (_ lines-used "") "\n")) others])
        (let ((atom (scan edition (.. "#" text) "form")))
          [atom (text-after atom (.. "#" text))]))))

(define (replace-hashes edition done text)
  (let ((before (scan edition text "hash")))
    (if (eq? before text)
        (.. done text)
        (let (([replacement others] (read-hash edition (text-after (.. before "#") text))))
          (replace-hashes edition (.. done before replacement) others)))))

;; TEXT, with ordinary source in place of each use of an extension.
(define (without-extensions edition text) &public
  (if (and hash-readers (findstring "#" text))
      (replace-hashes edition nil (without-options edition text))
      text))

;;; Reading

(define (plain-text edition text)
  (without-options edition (without-extensions edition text)))

(define (all-forms edition text) &public
  (plain-forms edition (plain-text edition text)))

(define (first-form edition text) &public
  (let ((plain (plain-text edition text)))
    (let ((start (scan edition plain "form")))
      (foreach (form (plain-forms edition start))
        (conj form (text-after start plain))))))
