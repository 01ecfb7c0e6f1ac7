(require "list")

;; FLAGS with only the last of each repeated word, as a linker needs them.
(define (libraries flags)
  &public
  (uniq-last flags))
