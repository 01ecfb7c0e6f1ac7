;; Functions of any value.

;; Return 1 if A and B are the same bytes, and nil otherwise. Numbers are compared as text, so `1`
;; and `1.0` differ.
(define (eq? a b)
  &public &known &pure (&gives truth)
  ;; Only a match of the whole of B leaves a lone 1. The 0 keeps either side from being empty.
  (findstring (subst (.. a 0) 1 (.. b 0)) 1))

;; Return A.
(define (identity a)
  &public
  a)

;; Return whichever of A and B is true, or nil if both are or neither is.
(define (xor a b)
  &public
  (if a
      (if b nil a)
      b))

;; Replace VALUE by `(STEP VALUE)` for as long as `(PRED VALUE)` is true, and return it. The number
;; of rounds is not limited by the stack.
;;
;;     (while (lambda (n) (filter-out 100 n)) 1+ 0)  ; 100
(define (while pred step value)
  &public
  (if (pred value)
      (while pred step (step value))
      value))
