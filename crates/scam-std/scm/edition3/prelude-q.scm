(require "core")

(expect (for (s ["" "!" "a b" "\t\n\x0d\x0b\x0c" "!0"]) (promote (demote s)))
        ["" "!" "a b" "\t\n\x0d\x0b\x0c" "!0"])
(expect (demote " !\t\n\x0d\x0b\x0c") "!0!1!+!2!3!4!5")

(define (all ...arguments) arguments)

(expect (apply all [1 nil "a b" nil]) [1 nil "a b"])
(expect (apply all [1 2 3 4 5 6 7 nil nil "!" nil]) [1 2 3 4 5 6 7 nil nil "!"])
(expect (name-apply (native-name all) []) nil)
(expect (filtersub "%.c" "%.o" "a.c b.h") "a.o")

(set-native-fn "lines" "define a\\\nendef\\")
(expect (native-var "lines") "define a\\\nendef\\")
