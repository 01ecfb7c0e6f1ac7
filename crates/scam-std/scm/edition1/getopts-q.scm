;; Tests of edition 1's `getopts`.

(require "core")
(require "getopts")

(define (parse argv)
  (getopts argv "-f --name= -x=..." (lambda (option remaining) ["error" option remaining])))

(expect [nil nil] (parse nil))
(expect [["a b" "" "rest"] (hash-bind "name" "-f" (hash-bind "f" 1))]
        (parse ["a b" "-f" "" "--name" "-f" "rest"]))
(expect [nil (hash-bind "name" nil)] (parse ["--name"]))
(expect [nil (hash-bind "x" ["-f" ""] (hash-bind "f" 1))] (parse ["-f" "-x" "-f" ""]))
(expect ["error" "--name=" ["a b"]] (parse ["-f" "--name=" "a b"]))
(expect ["error" "-%" nil] (parse ["-%"]))
