(require "text")

(define (have-flag feature)
  &public
  (.. "-DHAVE_" (macro-name feature)))
