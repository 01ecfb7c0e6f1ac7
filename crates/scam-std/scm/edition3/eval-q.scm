(require "core")
(require "eval")

(define sample '(f "a b\x0d" -1.5e+3 [x []] {k: `(,y ,@z), "%": 'q} () #a))
(expect (read-forms (serialize sample)) [sample])
(expect (read-forms " ; nothing") nil)
(expect (read-form " '(a \")\" ; )\n) b)") [''(a ")") " b)"])
(expect (read-form " ") nil)

(define width 6)
(eval-string "(define (area height) (* width height))")
(expect (eval-form '(area 7)) 42)

(define (with-local x)
  (local-eval '[x width] (the-environment)))
(expect (with-local "a $b") ["a $b" 6])

(expect (optimize '(lambda (x) (if nil x (+ x (* 6 7))))) '(lambda (x) (+ x 42)))
(expect (optimize '(lambda (*) (* 6 7))) '(lambda (*) (* 6 7)))

(read-hash-extend "t" (lambda (char text) ['1 text]))
(expect (read-forms "#t \"#t\" #u # t ; #t") ['1 '"#t" '#u '# 't])

(expect (compiled-file-name "a b.scm") "a b.scmo")
(expect (compiled-file-name "a.txt") "a.txt.scmo")
