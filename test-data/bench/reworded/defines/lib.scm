(require "flags.scm")

;; A `-DHAVE_NAME` flag for each of FEATURES.
(define (defines features)
  &public
  (for (feature features)
    (have-flag feature)))
