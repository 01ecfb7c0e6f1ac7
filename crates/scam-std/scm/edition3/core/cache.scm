;; Tables that fill as they are used. This part serves the library itself: `core` does not export
;; it.

(define (remember name value)
  (set-native name value value))

;; Return the value of EXPR, which must not be nil, and keep it in the Make variable NAME. EXPR is
;; not evaluated if that is done already.
(define `(cached name expr)
  &public
  (or (native-value name)
      (remember name expr)))
