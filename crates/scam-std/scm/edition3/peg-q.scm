;; Tests of `peg`.

(require "core")
(require "peg")

(expect ["a" " " "0" "!" "+" "\t"] (lex "a 0!+\t" [0 "+" " " 1]))
(expect ["x" "<" "=" "y"] ((gen-lex ["<=" "<"]) "x<=y"))
(expect [""] (lex nil ["."]))
(expect " a,\n!" (un-lex (lex " a,\n!" [" " ","])))

(define a (peg-p "a" nil "A"))
(define any (peg-p "%"))

(expect "2 A" (a "a b" 1))
(expect nil (a "a b" 2))
(expect nil (any "a" 2))
(expect "2 $( ,)~d" ((peg-+ (peg-p "( ," ")" "$( ,)~d")) "," 1))
(expect "1 x" ((peg-empty " x ") nil 1))

(expect "4 A A" ((peg-and a any a) "a b a" 1))
(expect nil ((peg-and a a) "a b" 1))
(expect [1 nil] [((peg-and) "a" 1) ((peg-or) "a" 1)])
(expect 2 ((peg-or (peg-and a a) any) "a b" 1))
(expect 101 ((apply peg-and (repeat-words [any] 100)) (urange 1 100) 1))

(expect "3 A A" ((peg-* a) "a a b" 1))
(expect [1 nil] [((peg-* a) "b" 1) ((peg-+ a) "b" 1)])
(expect ["2 A" 1] [((peg-? a) "a" 1) ((peg-? a) "b" 1)])
(expect [1 nil nil 1]
        [((peg-at a) "a" 1) ((peg-at a) "b" 1) ((peg-not a) "a" 1) ((peg-not a) "b" 1)])
(expect (._. 4 "A" {"5%": ["a" "b c"]}) ((peg-c "5%" (peg-and a any)) ["x" "a" "b c"] 2))

;; A parser of the program's own, with a comma in its text.
(expect "2 a,b A" ((peg-and (peg-or (lambda (subject pos) (.. pos " a,b"))) a) "a" 1))

(declare group)

(define (any-group subject pos)
  (group subject pos))

(define group (peg-and (peg-p "<") (peg-* any-group) (peg-p ">")))

(expect 9 (group (lex "<<><<>>>" ["<" ">"]) 1))
(expect nil (group (lex "<<>" ["<" ">"]) 1))
