(require "core")
(require "math")
(require "string")

(data Shape (Box size) (Dot))

(define (count-down n total)
  (if (= n 0) total (count-down (- n 1) (+ total n))))

(define (prefixer prefix)
  (lambda (text) (.. prefix text)))

(define `(loud text)
  (string-upper text))

(print (count-down 30 0) " " ((prefixer "a, ") "b") " " (string-to-bytecodes "é\x0d\x01"))
(format [(Box "x\ny") (foldl * 1 (reverse (urange 1 12)))])
