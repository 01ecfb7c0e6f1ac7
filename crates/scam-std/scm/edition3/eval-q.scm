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
(expect (optimize '(f (+ 1 2) (g [(* 2 2)]))) '(f 3 (g [4])))
(expect (optimize '(let ((a (+ 1 2))) (f a (- 5 1)))) '(let ((a 3)) (f a 4)))
(expect (optimize '(define (f x) (+ x (* 2 3)))) '(define (f x) (+ x 6)))
(expect (optimize '(let (([+] (+ 1 2))) (+ 1 (* 2 3)))) '(let (([+] 3)) (+ 1 6)))
(expect (optimize '(begin (define (+ a b) a) (+ 1 2))) '(begin (define (+ a b) a) (+ 1 2)))
(expect (optimize '(the-environment (+ 1 2))) '(the-environment (+ 1 2)))
(expect (optimize '(lambda (*) (* 6 7))) '(lambda (*) (* 6 7)))

(read-hash-extend "t" (lambda (char text) ['1 text]))
(expect (read-forms "#t \"#t\" #u # t ; #t") ['1 '"#t" '#u '# 't])

(expect (compiled-file-name "a b.scm") "a b.scmo")
(expect (compiled-file-name "a.txt") "a.txt.scmo")
