;; Tests of `getopts`.

(require "core")
(require "getopts")

(define (parse ...argv)
  (getopts argv "-v --verbose -o= --o="))

(expect nil (parse))
(expect {*: ["a b" "" "%"], v: [1 1]} (parse "a b" "-v" "" "-v" "%"))
(expect {o: ["--" "" "-v"], verbose: 1} (parse "-o" "--" "--o" "" "--verbose" "-o" "-v"))
(expect {*: ["-v" "--"]} (parse "--" "-v" "--"))
(expect {!: [(BadOption "-") (BadOption "-o=") (BadOption "-% !") (MissingArg "--o")]}
        (parse "-" "-o=" "-% !" "--o"))
