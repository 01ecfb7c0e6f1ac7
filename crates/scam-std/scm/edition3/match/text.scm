;; What `concat` patterns do when the program runs.

(require "core")
(require "text")

;; The text before the first INFIX.
(define (text-before infix text) &public
  (first (split infix text)))

;; The text after the first INFIX.
(define (text-after infix text) &public
  (remove-prefix (.. (text-before infix text) infix) text))
