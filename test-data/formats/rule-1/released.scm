;; Rules of each kind that leaves a record. They make their targets in the folder OUT.

(require "core")
(require "rule")

(define (released out text)
  &public
  (define `(at name)
    (.. out "/" name))

  (define `(writing name)
    (.. (command "echo" text) " >" (command (at name))))

  (define `(listing name prerequisites)
    (.. (command "printf" "%s: %s\\n" (at name) prerequisites) " >" (command (at (.. name ".d")))))

  (rule [out] (for (name ["plain" "a b#$c:5%" "listed" "awkward" "two 2" "x.o"]) (at name)) []
        {phony: 1})
  (rule [(at "plain")] ["input"] [(writing "plain") "@: '$(x)' # it's\n: two  lines"]
        {label: "plain"})
  (rule [(at "a b#$c:5%")] ["input"] [(writing "a b#$c:5%")] {label: "named"})
  (rule [(at "listed")] [] [(writing "listed") (listing "listed" "a.h b\\ \\#$$.h")]
        {label: "listed", depfile: (at "listed.d")})
  (rule [(at "awkward")] [] [(writing "awkward") (listing "awkward" "c=5%\\ \\#$$!.h")]
        {label: "awkward", depfile: (at "awkward.d")})
  (rule [(at "one") (at "two 2")] ["input"] [(writing "one") (writing "two 2")] {label: "several"})
  (pattern-rule ["x"] [(at "<stem>.o")] ["input"] [(writing "<stem>.o")] {label: "pattern"}))
