;; JSON or TOML with its strings set aside.
;;
;; That leaves a *skeleton*, with `!s` in the place of each string, which `subst` can cut into
;; *tokens* with no fear of cutting a string. A token ends in the newlines that follow it. The first
;; is `!^`, and the last `!$`.

(require "source.scm")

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
  &public
  (checked (restore *strings* (._. (wordlist 1 count tokens) (problem message)))))

;; Return the position of the first word of LIST that holds PART.
(define (position-of part list)
  &public
  (words (subst "!/" " " (firstword (subst " " "!/" part "!. " list)))))
