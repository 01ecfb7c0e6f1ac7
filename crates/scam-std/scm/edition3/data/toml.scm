;; Reading TOML 1.1.
;;
;; A whole key is one token, which ends in `!=`, or starts with `!h` in a `[header]` and with `!H`
;; in a `[[header]]`. Those three are also its classes.

(require "../core/long.scm")
(require "../core/vector.scm")
(require "../string/ascii.scm")
(require "brackets.scm")
(require "characters.scm")
(require "grammar.scm")
(require "scalars.scm")
(require "source.scm")
(require "toml-strings.scm")
(require "toml-tables.scm")

;; Of the control characters, only a tab and a newline may stand anywhere.
(define (toml-characters? text)
  (and (not (findstring "!3" (subst "!4" "!3" "!5" "!3" text)))
       (plain-text? text)))

;; Return the tokens of SKELETON. Blanks matter in three places, which get codes. A `!j` follows the
;; inner of two brackets that touch. A `!w` stands for blanks next to a dot, which only a key may
;; have. And one space, as `!0`, may join a date to the first digit of an hour.
(define (toml-tokens skeleton)
  (define `spaced
    (subst "!00" "!_0" "!01" "!_1" "!02" "!_2" "!0" " " "!+" " " "!2" " !2 " "!m" "!m "
           "[[" "[[!j" "]]" "]!j]" "[" " [ " "]" " ] " " !j" "!j "
           "{" " { " "}" " } " "," " , " "=" " = "
           " !_" " " ".!_" ". " "!_" "!0"
           (.. "!^" skeleton "!$")))

  ;; A dot or a `=` joins the token before it, but not across a newline.
  (subst " !2" "!2" "!2 ." "!2 !w." "!2 =" "!2 !w=" " ." "!w." ". " ".!w" " =" "!="
         (strip spaced)))

;; Return TOKENS, each after its context, with the opening brackets of headers joined to their keys.
(define (place-tokens tokens)
  (subst "!2 !t[ !a[!j !a" "!2 !t!H" "!2 !t[ !a" "!2 !t!h"
         (join (contexts-of (nests-of (subst "!j" "" tokens))) tokens)))

;; Return true if all the words of KEYS are tokens of well-formed keys.
(define (keys? keys)
  (define `each-with-a-dot
    (patsubst "!h%" "%." (patsubst "!H%" "!h%" (patsubst "%!=" "!h%" keys))))

  (let ((dotted (subst "!w" "" each-with-a-dot)))
    (and (not (findstring ".." (run-together (.. "." dotted))))
         (alphanumeric-or? "-" "_" (patsubst "!s" "" (subst "." " " dotted))))))

;; Return the class of each of the tokens in LIST, which have no newlines.
(define (classify-toml list)
  (define `key-patterns "%!= !h% !H%")
  (define `bad-key
    (if (not (keys? (matching key-patterns list)))
        (firstword (foreach (key (matching key-patterns list))
                     (if (not (keys? key)) key)))))
  (define `bad-scalar
    (invalid-toml-scalar (not-matching (._. key-patterns "[ [!j ] ]!j { } , !s !s!m !^ !$") list)))
  (define `judged
    (reject bad-scalar (reject bad-key list)))

  (classes-of (patsubst "%!=" "!=" (patsubst "!h%" "!h" (patsubst "!H%" "!H" judged)))))

;; As the first of two neighbours, a class has an `n` after it if a newline follows, or else a `-`.
(define (toml-grammar)
  (define `starts "!v [ {")
  (define `ends "!v ] }")
  (define `(same-line classes) (addsuffix "-" classes))
  (define `(next-line classes) (addsuffix "n" classes))
  (define `(any-line classes) (._. (same-line classes) (next-line classes)))

  (._. (may-follow (next-line (._. "!^" ends)) "!t" "!= !h !H !$")
       (may-follow (same-line "!h") "!a" "]")
       (may-follow (same-line "!H") "!a" "]]")
       (may-follow (same-line "!=") "!t" starts)
       (may-follow (any-line "[ ,") "!a" (._. starts "]"))
       (may-follow (any-line ends) "!a" ", ]")
       (may-follow (any-line "{ ,") "!o" "!= }")
       (may-follow (same-line "!=") "!o" starts)
       (may-follow (any-line ends) "!o" ", }")))

;; Stop the program unless the result PLACED of `place-tokens` keeps to the grammar.
(define (check-toml-grammar placed)
  (define `contexts
    (patsubst "!t%" "!t" (patsubst "!a%" "!a" (patsubst "!o%" "!o" placed))))
  (define `line-ends
    (patsubst "!%" "-" (patsubst "%!2" "n" placed)))

  (let ((tokens (subst "!t" "" "!a" "" "!o" "" placed)))
    (let ((classes (classify-toml (subst "!2" "" tokens))))
      (check-grammar (toml-grammar)
                     (join (subst "!j" "" classes) line-ends)
                     contexts
                     (subst "!H ]!j" "!H ]]" "!j" "" classes)
                     (subst "!h" "" "!H" "" "!j" "" "!m" "" "!w" "" tokens)))))

;; Return the tree of the encoded TEXT.
(define (parse-toml text)
  &public
  (checked (subst "!3" (problem "there is a CR with no LF after it") text))
  (check-characters toml-characters? text)
  (let ((placed (place-tokens (toml-tokens (skeleton-of-toml text)))))
    (check-toml-grammar placed)
    (build-toml-tree placed)))
