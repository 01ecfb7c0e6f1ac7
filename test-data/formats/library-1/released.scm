;; A library that reaches much of the runtime, and keeps state and a closure in it.

(require "core")
(require "io")
(require "math")
(require "peg")
(require "string")

(data Shape (Box size) (Dot))

(define digits (peg-c "digits" (peg-* (peg-p "0 1 2 3 4 5 6 7 8 9"))))

(define (last-of list)
  (if (word 2 list) (last-of (rest list)) list))

(define (twice x)
  (.. x x))

(define (released text)
  &public
  (format [(string-len text)
           (string-to-bytecodes (string-slice 2 3 text))
           (split "\n" (.. text "\n\x0d!"))
           (foldl + 0 (uniq (reverse (urange 1 12))))
           (dict-get "b" {a: 1, b: (Box text)})
           (digits "4 2 x" 1)
           (last-of (twice text))
           (string-upper (read-file "input.txt"))]))

(define (released-tracing x)
  &public
  (tracing "nothing" x))
