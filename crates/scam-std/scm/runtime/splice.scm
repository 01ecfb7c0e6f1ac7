;; What `,@` calls in edition 3.

(require "base.scm")

;; Gives the items of FORMS if that is one form, a list or a vector. A vector of forms starts with
;; an encoded tag, and is given back.
(define (spliced forms)
  (cond ((filter "!:P0" (firstword forms)) (rrest forms))
        ((filter "!:P9" (firstword forms)) (nth 3 forms))
        (else forms)))
