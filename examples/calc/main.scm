;; A calculator with as many digits as you ask for.

(require "core")
(require "getopts")
(require "io")
(require "math")
(require "evaluate.scm")
(require "syntax.scm")

(define usage
  "usage: calc [--digits N] LINE...

Each LINE is an expression, or NAME = EXPRESSION. Results have 32 digits unless you choose.
Operators: + - * / ^    Functions: sqrt ln exp sin cos atan    Constants: pi e")

;; Steps are worked out to this many more digits than are shown.
(define guard-digits 5)

;; Report a mistake, and return the exit status for it.
(define (fail message)
  (fprintf 2 "calc: %s\n" message)
  2)

;; Round VALUE to DIGITS digits, and write a whole number that fits in them without an exponent.
(define (show value digits)
  (let ((rounded (round value digits)))
    (if (and (numeric? rounded) (= rounded (floor rounded)) (< (abs rounded) (.. "1e" digits)))
        (format-fixed rounded)
        rounded)))

;; Print the value of each of LINES, and return the exit status.
(define (run lines variables digits)
  (let ((tree (parse (first lines))))
    (define `unknown
      (first (unknown-names tree variables)))

    (cond ((not lines) 0)
          ((not tree) (fail (.. "cannot read `" (first lines) "`")))
          (unknown (fail (.. "unknown name `" unknown "`")))
          (else
           (let ((value (evaluate tree variables (+ digits guard-digits))))
             (case tree
               ((Assignment name _)
                (run (rest lines) (dict-set name value variables) digits))
               (_
                (print (first lines) " = " (show value digits))
                (run (rest lines) variables digits))))))))

(define (main argv)
  (let (({*: lines, digits: choices, help: help, !: [mistake]} (getopts argv "--digits= --help")))
    (define `digits
      (if choices (last choices) 32))

    (case mistake
      ((BadOption option) (fail (.. "unknown option " option)))
      ((MissingArg option) (fail (.. option " needs a value")))
      (_ (cond ((or help (not lines)) (print usage))
               ((not (word-index? digits)) (fail "--digits needs a positive whole number"))
               (else (run lines {} digits)))))))
