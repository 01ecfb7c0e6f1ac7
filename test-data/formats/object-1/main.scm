;; Uses sample.min, an object of format 1, and prints main.out.

(require "sample" &private)
(use "sample")

(define (main argv)
  (eval "SAMPLE_FLAG := declared")
  (print hidden " " answer " " (twice "ab") " " (bracket "x") " " (swap "1" "2") " " (where))
  (expressions)
  (builtins "d/f.c"))
