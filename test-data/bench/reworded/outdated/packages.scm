(require "core")

(define (package-name package)
  &public
  (first (split "@" package)))
