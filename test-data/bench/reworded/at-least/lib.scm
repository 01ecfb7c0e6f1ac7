(require "version")

;; True if VERSION is MINIMUM or later.
(define (at-least version minimum)
  &public
  (version>=? version minimum))
