(require "core")
(require "lazy")

(define runs nil)
(define (counted value)
  (set runs (.. runs "x") value))

(define promise (delay (counted nil)))
(expect runs nil)
(expect [(force promise) (force promise) runs] [nil nil "x"])

(expect (promise? promise) 1)
(expect (promise? (.. promise " more")) nil)
(expect (promise? nil) nil)

(define (promise-of value) (delay value))
(expect (force (promise-of " $a, (\n")) " $a, (\n")

(define (from n) (cons-stream n (from (1+ n))))
(expect (stream-car (stream-cdr (stream-cdr (from 1)))) 3)
(expect (stream-null? (cons-stream nil nil)) nil)
(expect (stream-null? (stream-cdr (cons-stream 1 nil))) 1)
