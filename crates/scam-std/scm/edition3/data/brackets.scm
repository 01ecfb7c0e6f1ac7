;; Finding out what each token is inside, in a loop that takes one step for each bracket.

(require "../core/vector.scm")
(require "skeleton.scm")
(require "source.scm")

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

    ;; Well past the limit there is an error for certain, so the rest is left out.
    (when (not (word 200 *open*))
      (set *open* (nth-rest 1 (subst "] [" "" "} {" "" (._. bracket *open*))))
      (patsubst "%" (run-together *open*) (subst "!/" " " run)))))

;; Return, for each of TOKENS, the brackets that are open after it: the innermost first, then `!^`.
(define (nests-of tokens)
  &public
  (let ((nests (match-brackets (subst "!2" "" tokens)))
        (too-many (run-together (._. "[" (repeat-words "[" MAX-DEPTH)))))
    (if (findstring too-many (subst "{" "[" nests))
        (fail-after (position-of too-many (subst "{" "[" (rest nests))) tokens TOO-DEEP)
        nests)))

;; Return the *context* of each token, given the list of their NESTS: `!a` in an array, `!o` in an
;; object, and `!t` at the top. An opening bracket is outside its pair, and a closing one inside.
(define (contexts-of nests)
  &public
  (wordlist 1 (words nests)
            (patsubst "[%" "!a" (patsubst "{%" "!o" (patsubst "!^" "!t" (._. "!^" nests))))))
