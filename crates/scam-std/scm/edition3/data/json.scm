;; Reading JSON, as RFC 8259 defines it.

(require "../core/vector.scm")
(require "brackets.scm")
(require "characters.scm")
(require "escapes.scm")
(require "grammar.scm")
(require "scalars.scm")
(require "skeleton.scm")
(require "source.scm")

;; Unlike the other control characters, DEL may stand in a string.
(define (json-characters? text)
  (or (plain-text? text) (plain-text? (subst "\x7f" "." text))))

;; Return SKELETON with a problem at the start of each comment. A `://` that follows no key is more
;; likely from a URL that has lost a quote.
(define (mark-comments skeleton)
  (define `comment (problem "JSON does not allow comments"))

  (subst "!s://" comment "://" ":" "//" comment "/*" comment "#" comment skeleton))

;; Set the strings of the encoded TEXT aside, check them, and return its skeleton.
(define (skeleton-of-json text)
  (define `control (problem "a string has a control character"))
  (define `marked-strings
    (subst "!2" (problem "a string is not closed")
           "!+" control "!3" control "!4" control "!5" control
           *strings*))

  ;; Every other piece is a string. The rest start with a closing quote, except for the first.
  (let ((pieces (let ((cut (subst "\"" " \"" (hide-escapes text))))
                  (join (repeat-words "o s" (words cut)) cut))))
    (set *strings* (subst "\\/" "/" (patsubst "s\"%" "!.%" (patsubst "o%" "" pieces))))
    (let ((skeleton (subst "\"" "!s" " " "" (patsubst "o%" "%" (patsubst "s%" "" pieces)))))
      ;; A quote in a comment seems to open a string, and a string that is not closed can expose a
      ;; `//`. Whichever comes first is the cause.
      (if (findstring "!?" (mark-comments skeleton))
          (checked (restore marked-strings (mark-comments skeleton))))
      (check-strings skeleton marked-strings)
      (check-strings skeleton (check-escapes (subst "\\U" "\\?" *strings*) 1))
      skeleton)))

(define (json-tokens skeleton)
  (subst " !2" "!2"
         (strip (subst "!0" " " "!+" " " "!3" " " "!2" " !2 " "!s" " !s "
                       "[" " [ " "]" " ] " "{" " { " "}" " } " "," " , " ":" " : "
                       (.. "!^" skeleton "!$")))))

(define (json-rules)
  (define `starts "!v [ {")
  (define `ends "!v ] }")

  (._. (may-follow "!^" "!t" starts)
       (may-follow ends "!t" "!$")
       (may-follow "[ ," "!a" starts)
       (may-follow (._. "[" ends) "!a" "]")
       (may-follow ends "!a" ",")
       (may-follow "{ ," "!o" "!k")
       (may-follow "!k" "!o" ":")
       (may-follow ":" "!o" starts)
       (may-follow ends "!o" ",")
       (may-follow (._. "{" ends) "!o" "}")))

;; Return the class of each of the tokens in LIST, which have CONTEXTS and no newlines.
(define (json-classes list contexts)
  (define `scalars
    (subst "[" "" "]" "" "{" "" "}" "" "," "" ":" "" "!s" "" "!^" "" "!$" "" list))
  ;; In an object, a string after the bracket or a comma is a key.
  (define `with-keys
    (subst "{ !o!s" "{ !k" ", !o!s" ", !k" "!t" "" "!a" "" "!o" ""
           (join contexts (reject (bad-json-scalar scalars) list))))

  (classes-of with-keys))

;; Return the tree of the tokens in LIST, which have NESTS and no newlines.
(define (json-tree list nests)
  ;; Each token gets the start of a mark. Punctuation completes that, and any other token cuts it
  ;; off.
  (define `ends-of-marks
    (subst "!/[" ">!." "!/{" ">!." "!/," ">!." "!/:" "=!." "]" "" "}" "" "null" "" "!^" "" "!$" ""
           (addprefix "!/" (subst "[ ]" "] ]" "{ }" "} }" list))))
  (define `marked
    (join (addprefix "!<" (subst "!^" "" (patsubst "!^" "!." nests))) ends-of-marks))

  (restore *strings* (run-together (patsubst "%!/" "" (subst "!/" "!/ " marked)))))

;; Return the tree of the encoded TEXT.
(define (parse-json text)
  &public
  (check-characters json-characters? text)
  (let ((tokens (json-tokens (skeleton-of-json text))))
    (let ((list (subst "!2" "" tokens))
          (nests (nests-of tokens)))
      (let ((contexts (contexts-of nests)))
        (let ((classes (json-classes list contexts)))
          (check-grammar (json-rules) classes contexts classes tokens)))
      (json-tree list nests))))
