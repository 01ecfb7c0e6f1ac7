;; Checking the grammar of JSON and TOML, a whole list at a time.
;;
;; First the strings are set aside. That leaves a *skeleton*, with `!s` in the place of each, which
;; `subst` can cut into *tokens*. A token ends in the newlines that follow it. The first is `!^`, and
;; the last `!$`. Only the brackets need a loop, to find the *context* of each token: `!a` in an
;; array, `!o` in an object, and `!t` at the top. Given that, whether a token may stand where it
;; does depends only on its *class* and on that of the token before.
;;
;; A bracket, a comma or a colon is a class of its own. So are `!k` for a key, `!v` for any other
;; string or scalar, and `!x` for a token that is none of these.

(require "../core/vector.scm")
(require "source.scm")

;;; Strings

;; The list of the strings that have been set aside, without their quotes.
(define *strings* &public nil)

;; Return LIST with the words of STRINGS in place of its `!s`.
(define (restore strings list)
  &public
  (subst "!/" " " (run-together (join (subst " " "!/" "!s" "!. " list) strings))))

;; Stop the program if there is a problem in STRINGS, which stand for those of SKELETON.
(define (check-strings skeleton strings)
  &public
  (if (findstring "!?" strings)
      (checked (restore strings skeleton))))

;; Stop the program with MESSAGE, which is about the token after the first COUNT of TOKENS.
(define (fail-after count tokens message)
  (checked (restore *strings* (._. (wordlist 1 count tokens) (problem message)))))

;; Return the position of the first word of LIST that holds PART.
(define (position-of part list)
  (words (subst "!/" " " (firstword (subst " " "!/" part "!. " list)))))

;;; Brackets

;; The most arrays and objects that may be open at once.
(define `MAX-DEPTH &public 128)
(define `TOO-DEEP &public (.. "the limit on nesting is " MAX-DEPTH " levels"))

;; The open brackets, the innermost first, and then `!^`.
(define *open* nil)

(define (match-brackets tokens)
  (define `runs
    (subst " " "!/" "!/[" " [" "!/]" " ]" "!/{" " {" "!/}" " }" tokens))

  (set *open* nil)
  (foreach (run runs)
    (define `bracket (firstword (subst "!/" " " run)))

    ;; Past the limit, all that matters is to stay quick.
    (set *open* (wordlist 1 200 (subst "] [" "" "} {" "" (._. bracket *open*))))
    (patsubst "%" (run-together *open*) (subst "!/" " " run))))

;; Return, for each of TOKENS, the brackets that are open after it: the innermost first, then `!^`.
(define (nests-of tokens)
  &public
  (let ((nests (match-brackets (subst "!2" "" tokens)))
        (too-many (run-together (._. "[" (repeat-words "[" MAX-DEPTH)))))
    (if (findstring too-many (subst "{" "[" nests))
        (fail-after (position-of too-many (subst "{" "[" (rest nests))) tokens TOO-DEEP)
        nests)))

;; Return the context of each token, given the list of their NESTS.
(define (contexts-of nests)
  &public
  (wordlist 1 (words nests)
            (patsubst "[%" "!a" (patsubst "{%" "!o" (patsubst "!^" "!t" (._. "!^" nests))))))

;;; Neighbours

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
    (define `first-bad
      (firstword (foreach (pair pairs) (filter-out rules pair))))

    ;; `filter-out` overflows Make's stack on a very long list, which `sort` does not.
    (if (filter-out rules (sort pairs))
        (unexpected (position-of (.. first-bad ";") (addsuffix ";" pairs)) pairs rules tokens))))
