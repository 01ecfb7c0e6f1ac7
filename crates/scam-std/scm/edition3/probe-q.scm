;; Tests of `probe`, with a script for a compiler.

(require "core")
(require "io")
(require "probe")
(require "text")

(define folder (get-tmp-dir "probe.XXXXXX"))
(define cache (.. folder "answers"))
(define log (.. folder "log"))
(define cc (.. "sh " (quote-sh-arg (.. folder "cc"))))

;; It refuses any argument or source that says `missing`.
(write-file (.. folder "cc")
            (.. "echo asked >> " (quote-sh-arg log) "\n"
                "for argument; do\n"
                "  case $argument in\n"
                "    *.c) if grep -q missing \"$argument\"; then exit 1; fi ;;\n"
                "    -*missing) exit 1 ;;\n"
                "  esac\n"
                "done\n"))

(define (line-count file)
  (words (lines (read-file file))))

(define (answers)
  [(has-flag? cache cc "-Wall") (has-flag? cache cc "-Wmissing")
   (has-header? cache cc "stdio.h") (has-header? cache cc "missing.h")
   (has-function? cache cc "puts") (has-function? cache cc "missing")
   (compiles? cache cc "#define A \"$x\"") (compiles? cache cc "missing")
   (links? cache cc "int main(void) {}") (links? cache cc "missing")])

(expect [1 nil 1 nil 1 nil 1 nil 1 nil] (answers))
(expect 10 (line-count log))

;; The answers are kept.
(expect [1 nil 1 nil 1 nil 1 nil 1 nil] (answers))
(expect 10 (line-count log))
(expect 10 (line-count cache))

;; Other flags make it another question.
(expect 1 (has-flag? cache (._. cc "-O2") "-Wall"))
(expect 11 (line-count log))
