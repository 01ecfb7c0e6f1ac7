;; What the compiler makes of a loop that calls `dict-set` for each element, since that copies the
;; dictionary each time. PAIRS are those that the loop would set, in its order. `core` does not export
;; this part.

(require "dict.scm")
(require "long.scm")
(require "vector.scm")

;; Return the dictionary that setting each of PAIRS in turn would give.
(define (latest-pairs pairs)
  &public &known &pure (&gives pairs-of-first)
  (dict-compact (reverse pairs)))

;; Return the value of KEY in that dictionary, or DEFAULT.
(define (latest-value key pairs ?default)
  &public &known &pure
  (dict-value (or (lastword (matching (.. (subst "%" "!8" [key]) "!=%") pairs))
                  (if default {default: default}))))
