(require "core")

;; What NAME uses directly.
(define (uses name)
  &public
  (native-var (.. name ".uses")))

(define (visit seen name)
  (if (filter name seen)
      seen
      (conj (foldl visit seen (uses name)) name)))

;; NAMES and all that they use by way of `NAME.uses`, each after those that it uses.
(define (needs names)
  &public
  (foldl visit nil names))
