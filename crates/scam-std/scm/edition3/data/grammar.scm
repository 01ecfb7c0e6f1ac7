;; Checking the grammar of JSON and TOML, a whole list of tokens at a time.
;;
;; Whether a token may stand where it does depends only on its context, its *class*, and the class
;; of the token before. So a grammar is a list of *rules*, each of which allows one such case:
;; `,!a>[` lets a `[` follow a comma in an array.
;;
;; A bracket, a comma, a colon, `!^` and `!$` are classes of their own. The others are `!k` for a
;; key of JSON, `!=`, `!h` and `!H` for the keys of TOML, `!v` for any other string or scalar, and
;; `!x` for a token that is none of these.

(require "skeleton.scm")

;; Return LIST with `!x` in place of the first word that is BAD, which may be nil.
(define (reject bad list)
  &public
  (if bad (subst (.. " " bad " ") " !x " list) list))

;; Return the class of each word of LIST, in which keys and bad tokens are classes already.
(define (classes-of list)
  &public
  (patsubst "!-%" "!v" (subst "!-[" "[" "!-]" "]" "!-{" "{" "!-}" "}" "!-," "," "!-: " ": "
                              "!-!k" "!k" "!-!=" "!=" "!-!h" "!h" "!-!H" "!H"
                              "!-!x" "!x" "!-!^" "!^" "!-!$" "!$"
                              (addprefix "!-" list))))

;; Return the rules that let any of the classes AFTERS follow any of BEFORES in CONTEXT.
(define (may-follow befores context afters)
  &public
  (foreach (before befores)
    (addprefix (.. before context ">") afters)))

;; Return words for the list of CLASSES.
(define (describe classes)
  (define `(quoted class) (if (findstring "!" class) class (.. "`" class "`")))

  (subst " " " or " "!v" "a value" "!k" "a key" "!=" "`KEY =`" "!h" "a header" "!$" "the end"
         (foreach (class (filter-out "[ { !H" classes))
           (quoted class))))

;; Stop the program at the COUNTth of PAIRS, which breaks RULES.
(define (unexpected count pairs rules tokens)
  (let ((wanted (filtersub (.. (firstword (subst ">" "> " (word count pairs))) "%") "%" rules))
        (token (subst "!2" "" "!s" "\"...\"" "!=" "" (word count (rest tokens)))))
    (cond ((and (not wanted) (filter "%!2" (word count tokens)))
           (fail-after (words (rest (wordlist 1 count tokens))) tokens "the line ends too soon"))
          ((filter "!$" token) (fail-after count tokens "the text ends too soon"))
          (else (fail-after count tokens (.. "expected " (or (describe wanted) "a new line")
                                             ", not `" token "`"))))))

;; Stop the program unless RULES allow each of TOKENS. The other lists have a word for each token:
;; its class as the first of two neighbours, its context, and its class as the second.
(define (check-grammar rules befores contexts afters tokens)
  &public
  (let ((pairs (wordlist 1 (words (rest tokens))
                         (join (join befores (addsuffix ">" (rest contexts))) (rest afters)))))
    ;; `filter-out` overflows Make's stack on a very long list, which `sort` does not.
    (let ((bad (filter-out rules (sort pairs))))
      (define `first-bad
        (firstword (foreach (pair pairs) (filter bad pair))))

      (if bad
          (unexpected (position-of (.. first-bad ";") (addsuffix ";" pairs)) pairs rules tokens)))))
