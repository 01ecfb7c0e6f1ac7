(require "defaults.scm")

;; The value of KEY among SETTINGS, which are written KEY=VALUE.
(define (given key settings)
  &public
  (filtersub (.. key "=%") "%" settings))

;; The value of KEY among SETTINGS, or else its default.
(define (setting key settings)
  &public
  (or (given key settings) (default-of key)))
