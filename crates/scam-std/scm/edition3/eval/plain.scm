;; From source text to forms, without the compiler.

(require "core")
(require "parse" &private)
(require "../parse/escape.scm")
(require "../parse/reader.scm")
(require "write.scm")

;; Forms have no position, so that they equal quoted ones.
(define (build-record kind position content)
  (make-form kind (if (filter "error" kind) position 0) content))

(define (build-vector kind position content)
  (cond ((filter "atom" kind) [(if (number-in? 1 content) "Q" "S") content])
        ((filter "string" kind) ["Q" content])
        ((filter "(" kind) (append "L" content))
        ((filter "[" kind) (append ["L" ["S" "vector"]] content))
        ((filter "error" kind) (make-form kind position content))
        (else [(subst ",@" "@" kind) content])))

;; The forms of TEXT, without regard to options and extensions.
(define (plain-forms edition text) &public
  (let ((tokens (tokenize text (delimiters-of edition))))
    (let ((forms (if (filter 3 edition)
                     (read-forms tokens own-delimiters unescape-bytes build-record)
                     (read-forms tokens nil identity build-vector))))
      (case (last forms)
        ((PError position message)
         (define `line (words (split "\n" (untokenize (butlast (wordlist 1 position tokens))))))
         (error (.. "cannot read line " line " of the text: " message)))
        (else forms)))))
