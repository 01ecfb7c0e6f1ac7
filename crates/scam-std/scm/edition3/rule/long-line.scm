;; Running shell text that is too long for a line of a recipe.

(require "string")
(require "../files/glob.scm")
(require "../io/bash.scm")

;; Return true if LINE may be too long to be an argument of the shell. Linux allows 128 KiB.
(define (too-long-to-pass? line)
  &public
  (and (longer-than-a-path? [line]) (word 130000 (string-to-bytes line))))

;; Write LINE to a temporary file, and return a short line that runs and removes that.
(define (by-way-of-file line)
  &public
  (define `script
    (.. "name=$(mktemp \"${TMPDIR:-/tmp}/scam.XXXXXXXX\") && "
        (emitting (.. "rm -f -- \"$rule_script\"; " line)) " >\"$name\" && echo \"$name\""))

  (.. "rule_script="
      (quote-sh-arg (or (bash script) (error "rule: cannot write a long command to a file")))
      "; . \"$rule_script\""))
