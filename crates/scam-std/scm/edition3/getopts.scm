;; Parsing command-line options.

(require "core")

;; What `getopts` reports under the key `!`: an option whose value is missing, or an argument that
;; starts with `-` and is no option.
(data GetoptsError &public
  (MissingArg opt)
  (BadOption arg))

;; How to read the next argument: nil as usual, `!*` after `--`, or else as the value of this
;; option.
(define pending nil)

(define `(option-name option)
  (promote (patsubst "-%" "%" (patsubst "-%" "%" option))))

;; Return the pair that the encoded argument ARG adds, if any. FLAGS and VALUED list the options.
(define (read-argument arg flags valued)
  (cond ((eq? pending "!*") {*: (promote arg)})
        (pending (set pending nil {(option-name pending): (promote arg)}))
        ((filter "--" arg) (set pending "!*"))
        ((filter flags arg) {(option-name arg): 1})
        ((filter valued arg) (set pending arg))
        ((filter "-%" arg) {!: (BadOption (promote arg))})
        (else {*: (promote arg)})))

;; Parse the vector of arguments ARGV. SPECS is a list of the options as they are typed, with `=`
;; after each one that takes the next argument as its value.
;;
;; Return a dictionary whose values are vectors, with only the keys that are needed:
;;
;; - Under each option's name, without its dashes: its value, or else 1, for each time it was
;; given.
;; - Under `*`: the arguments that are not options, and all those after `--`.
;; - Under `!`: a `GetoptsError` for each mistake.
;;
;; For example:
;;
;;     (getopts ["-v" "a.c" "--out" "a"] "-v --out=")  ; {v: [1], *: ["a.c"], out: ["a"]}
(define (getopts argv specs)
  &public
  (set pending nil)
  (let ((flags (filter-out "%=" specs))
        (valued (filtersub "%=" "%" specs)))
    (dict-collate (._. (foreach (arg argv)
                         (read-argument arg flags valued))
                       (if (filter-out "!*" pending)
                           {!: (MissingArg (promote pending))})))))
