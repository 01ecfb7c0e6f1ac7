(require "core")
(require "control")
(require "template")

(expect "a \\{ b" (template-expand "%[cat {a \\{ b}]"))
(expect "{c d} {}|{a}||"
        (template-expand "%[shiftn 02 a b {c d} {}]|%[shiftn 0 a]|%[shiftn 99999999999 a]|"))

(define `(expands text result)
  (expect (template-expand text) result))

(define (fault text)
  (try (lambda () (template-expand text)) identity))

;; Plain text
(expands nil nil)
(expands " a!0 $(b) [c] {d 'e 100%\x0d\n\t%[cat]\\" " a!0 $(b) [c] {d 'e 100%\x0d\n\t\\")

;; Arguments
(expands "%[lines a\t{b {c}}\n[cat d e] {} it's]" "a\nb {c}\nde\n\nit's")
(expands "%[cat 'a ]' \"b \\\" c\" {d\\}e}]" "'a ]'\"b \\\" c\"d\\}e")

;; Definitions
(expands "%[define f {%# %2 %3 %10 %* %@}]%[f %2 {}]" "2  %3 %20 %2  {%2} {}")
(expands "%[define f {%[cat %1 %1]}]%[rename f g]%[g a] %[defn g]" "aa %[cat %1 %1]")
(expands "%[ifdef g kept gone]" "gone")

;; The other macros
(expands "%[ifeq a a 1 2]%[ifeq a b 1 2]%[ifeq a b 1]" "12")
(expands "%[shift a b c]" "b c")
(expands "%[apply lines {a {b c}} d]" "a\nb c\nd")
(expands "%[dotimes 2 {%[cat a b]} -]%[dotimes 0 x]" "ab-ab")

;; A fault leaves nothing behind for the next call.
(expect (fault "%[cat a [oops]]") "template-expand: there is no macro `oops`")
(expands "%[cat b]" "b")
