;; Tests of `string`.

(require "core")
(require "string")

;; These come first, while the library has yet to see most bytes.
(expect ["a" "b"] (string-to-chars "ab"))
(expect ["!" "0" " " "p" "%" "+" "\t"] (string-to-chars "!0 p%+\t"))
(expect ["é" "b" "€" "😀" "\n"] (string-to-chars "éb€😀\n"))
(expect ["\xc3" "\xa9" "!"] (string-to-bytes "é!"))
(expect nil (string-to-chars nil))
(expect "\x80 \x80\xc3" (concat-vec (string-to-chars "\x80 \x80\xc3")))

(define every-byte (string-from-bytecodes (urange 1 255)))

(expect (urange 1 255) (string-to-bytecodes every-byte))
(expect every-byte (concat-vec (string-to-chars every-byte)))
(expect ["A" nil nil "A" nil] (bytes-from-bytecodes [65 0 256 "0065" 4294967361]))

(expect [0 5] [(string-len nil) (string-len "héllo")])
(expect ["él" "lo" nil nil]
        [(string-slice 2 3 "héllo") (string-slice 4 4294967296 "héllo")
         (string-slice 2 1 "héllo") (string-slice 6 9 "héllo")])

(expect "THE FIVE BOXING WIZARDS JUMP QUICKLY é"
        (string-upper "The five boxing wizards jump quickly é"))
(expect "the five boxing wizards jump quickly É"
        (string-lower "THE FIVE BOXING WIZARDS JUMP QUICKLy É"))

(expect ["x x " nil nil] [(string-repeat "x " 2) (string-repeat "x" 0) (string-repeat "x" -1)])

(expect "cc" ((gen-polysub ["a" "b"] ["b" "c"]) "ab"))
(expect "),$" ((gen-polysub ["," " " "\n" "("] [nil ")" "," "$"]) ", \n("))
(expect "b4r" ((gen-polysub ["a"] [4] string-lower) "BAR"))
(expect "<51>" ((gen-polysub (patsubst "%" "<%>" (urange 1 50)) (patsubst "%" "<%>" (urange 2 51)))
                "<1>"))
