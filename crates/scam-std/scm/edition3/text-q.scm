;; Tests of `text`.

(require "core")
(require "text")

(expect ["a b" "a  b" "a" nil "a\x0b"] (for (s [" a b  " " a  b " "\ta" "  " " a\x0b"]) (trim s)))
(expect ["A_B_C_1" "A__B" "É_X"] (for (s ["a-b c/1" "a+\tb" "É:x"]) (macro-name s)))

(expect "a \t b" (trim " \t\x0d\na \t b\n\x0d\t "))
(expect [nil nil "a" "!" "!< !>" "\x0ca\x0b"]
        (for (s [nil " \n " "a" " ! " " !< !> " "\n\x0ca\x0b "]) (trim s)))

(expect [1 1 1 1 nil nil nil nil]
        [(starts-with? nil nil) (starts-with? nil "a") (starts-with? " %" " % ")
         (starts-with? "!" "!1") (starts-with? "5%" "50") (starts-with? "b" "ab")
         (starts-with? "!1" "!") (starts-with? "a" "b!<a")])
(expect [1 1 1 nil nil nil nil]
        [(ends-with? nil nil) (ends-with? "\n" "a\n") (ends-with? "!" "1!") (ends-with? "%c" "a.c")
         (ends-with? "1!" "!") (ends-with? 0 " ") (ends-with? "a" "a>!b")])

(expect ["ab" "abab" "!<" "1" nil " a"]
        [(remove-prefix "ab" "abab") (remove-prefix "b" "abab") (remove-prefix nil "!<")
         (remove-prefix "!" "!1") (remove-prefix "a" "a") (remove-prefix " " "  a")])
(expect ["a b.c" "a.c " ">!" "1" "!1"]
        [(remove-suffix ".c" "a b.c.c") (remove-suffix ".c" "a.c ") (remove-suffix nil ">!")
         (remove-suffix "!" "1!") (remove-suffix "x" "!1x")])

(expect ["   é" "a !\n  " "long" "  " "x" "x" " 😀"]
        [(pad-left 4 "é") (pad-right " 6 " "a !\n") (pad-left 2 "long") (pad-right 2 nil)
         (pad-left 0 "x") (pad-left -3 "x") (pad-left "002" "😀")])

(expect " \x1b\x01é€\x7f\xff" (pad-left 7 "\x1b\x01é€\x7f\xff"))
(expect " \xf4\x8f\xbf\xbf" (pad-left 2 "\xf4\x8f\xbf\xbf"))

(expect nil (lines nil))
(expect [nil] (lines "\n"))
(expect ["a b" nil "!_" "c\x0d"] (lines "a b\x0d\n\n!_\nc\x0d"))
(expect [nil nil " "] (lines "\x0d\n\n \n"))

(expect "SYS_EPOLL_H" (macro-name "sys/epoll.h"))
(expect "_0_1______é9" (macro-name "!0!1 \t\n\x0d\x0b\x0cé9"))
(expect "________________________________" (macro-name "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"))
(expect "A___É" (macro-name "a\x01\x1f\x7fÉ"))
(expect nil (macro-name nil))
