(require "core")
(require "parse")
(require "compile")

(define (run {code: code}) (code))

(define greeting "hello, $(world)")
(expect (run (compile-text "(declare greeting) greeting" "text")) greeting)

(define {env: env} (compile-text "(define `(twice x) (.. x x))" "first"))
(expect (run (compile-text "\n(twice (current-file-line))" "second" env)) "second:2second:2")

(define (with-locals a [b])
  (run (compile-text "[a b greeting]" "text" (current-env))))
(expect (with-locals "x y" ["%"]) ["x y" "%" greeting])

(define `broken "1\n  (twice 2)")
(define {errors: [problem]} (compile-text broken "broken"))
(expect (firstword (describe-error problem broken "broken")) "broken:2:4:")
