(require "core")
(require "pretty")

(expect "   3|3   |-003|+3| 3|003" (fmt "%4d|%-4d|%04d|%+d|% i|%.3ld" 3 3 -3 3 3 3))
(expect "ff 0XFF 017 -ff 1000" (fmt "%x %#X %#o %x %u" 255 255 15 -255 1e3))
(expect "1.500000 2 0.12 -0.0" (fmt "%f %.0f %.2f %.1f" 1.5 2.5 0.125 -0.01))
(expect "1.00e+01 1.2E-07" (fmt "%.2e %.1E" 9.999 0.00000012))
(expect "100000 1e+06 0.0001 0" (fmt "%g %g %g %g" 100000 1000000 0.0001 0))
(expect "  é|ab |é 100%d" (fmt "%3s|%*.*s|%c 100%%d" "é" -3 2 "abc" 233))

(expect "{a: [1 2]}" (pretty-text {a: [1 2]}))
(expect "> (begin\n>   (f 1)\n>   2)" (pretty-text '(begin (f 1) 2) "> "))

(set *pretty-width* 16)
(expect "{name: \"a b\",\n sizes: [1000\n         2000]}"
        (pretty-text {name: "a b", sizes: [1000 2000]}))
(expect "[1 2 3 4 5\n 6 7 8 9 10\n 11]" (pretty-text (urange 1 11)))
(expect "(let ((x 1)\n      (y 2))\n  (list \"first\"\n        y))"
        (pretty-text '(let ((x 1) (y 2)) (list "first" y))))
