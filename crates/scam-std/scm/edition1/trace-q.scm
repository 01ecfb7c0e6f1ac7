(require "core")
(require "trace")

(define runs nil)

(define (countdown v)
  (set runs (concat runs "i"))
  (if v
      (countdown (rest v))
      "a, (b"))

(define (tenth a b c d e f g h i j)
  j)

;; Only the outermost call is repeated, and a spec given twice acts once.
(trace "count%:X3 tenth:x2")
(trace "countdown:X3")
(expect (countdown [1]) "a, (b")
(expect runs "iiiiii")
(expect (tenth 1 2 3 4 5 6 7 8 9 "x y") "x y")
