;; Tests of `rule`. What takes more than one run of Make is in test-data/cases/rule.cases.

(require "core")
(require "io")
(require "rule")

(expect "cc -DX=1 -o a/b.c,é:+@%^ x#y z~" (.. (command "cc" "-DX=1" "-o" "a/b.c,é:+@%^") " "
                                              (command "x#y" "z~")))
(expect "echo '' 'a b' 'it'\\''s' '#' '~' ''" (command "echo" nil "a b" "it's" "#" "~" nil))
(expect ["'A=1' B=2" "'if' if" "'@x' @x" "./a=b" nil]
        [(command "A=1" "B=2") (command "if" "if") (command "@x" "@x") (command "./a=b") (command)])

(define awkward
  ["$x" "`x`" "\"" "\\" "a&" "a;" "a|" "<" ">" "(" ")" "*" "?" "[a]" "{a,b}" "a=~"
   "\n" "\t" "!" nil])

(expect (concat-for (word awkward "") (.. "<" word ">"))
        (nth 2 (pipe nil "%s" (command-line (append ["printf" "<%s>"] awkward)))))

(define top (get-tmp-dir "rule.XXXXXX"))
(define outputs [(.. top "a b/#1 $x: 100%") (.. top "c")])

(expect nil (rule ["all"] outputs [(.. "@" (command "test" "-f" (first outputs)))] {phony: 1}))
(rule outputs [] [(.. "@" (command-line (cons "touch" outputs)))])

(at-exit (lambda () (expect outputs (select-vec file-exists? outputs))))

;;; Looking at rules

(define (some-rules)
  (rule ["a b"] ["missing"] ["x" "@y"] {after: ["c"]})
  (expect 1 (words (recorded-rules (lambda () (file-rule "inner" nil)))))
  (late-rule ["d"] ["e"] (lambda (targets sources) [(._. targets sources)]))
  (pattern-rule ["f g"] ["<stem>.o"] [] ["cc '<stem>'"] {after: ["<stem>"]}))

(expect [{targets: ["a b"], prerequisites: ["missing"], commands: ["x" "@y"],
          options: {after: ["c"]}}
         {targets: ["d"], prerequisites: ["e"], commands: ["d e"], options: nil}
         {targets: ["f g.o"], prerequisites: nil, commands: ["cc 'f g'"],
          options: {after: ["f g"]}}]
        (recorded-rules some-rules))
