;; Parsing command-line options.

(require "core")
(require "../edition3/core/long")

;; How to read the next argument: nil as usual, `rest` to leave it for an option that takes all the
;; others, or else as the value of this option.
(define pending &private nil)

(define `(option-name option)
  &private
  (promote (patsubst "-%" "%" (patsubst "-%" "%" [option]))))

;; Return a hash entry that says what ARG is, or nil if that is not known yet.
(define (classify arg specs)
  &private
  (define `(specified? suffix)
    (findstring (concat " " [arg] suffix " ") (concat " " (strip specs) " ")))

  (cond ((eq pending "rest") (hash-bind "rest" arg))
        (pending (set pending nil (hash-bind "option" (hash-bind (option-name pending) arg))))
        ((filter-out "-%" [arg]) (hash-bind "file" arg))
        ((filter "%= %=..." [arg]) (set pending "rest" (hash-bind "bad" arg)))
        ((specified? "") (hash-bind "option" (hash-bind (option-name arg) 1)))
        ((specified? "=") (set pending arg))
        ((specified? "=...") (set pending "rest" (hash-bind "greedy" (option-name arg))))
        (else (set pending "rest" (hash-bind "bad" arg)))))

;; Parse the vector of arguments ARGV, and return `[FILES OPTIONS]`. FILES is the vector of the
;; arguments that do not start with `-`. OPTIONS is a hash with an entry for each option given, the
;; latest first, under its name without the dashes. SPECS is a list of words:
;;
;; | spec | value of the option |
;; | --- | --- |
;; | `-f` | 1 |
;; | `--name=` | the next argument |
;; | `-x=...` | the vector of all the remaining arguments |
;;
;; At any other argument that starts with `-`, return `(ON-ERROR argument remaining)` instead.
(define (getopts argv specs on-error)
  (set pending nil)
  (let ((found (promote (for arg argv
                          (classify arg specs)))))
    (define `(all kind)
      (patsubst (concat kind "!=%") "%" (matching (concat kind "!=%") found)))
    (define `unfinished
      (cond ((all "greedy") (hash-bind (first (all "greedy")) (all "rest")))
            (pending (hash-bind (option-name pending) nil))))

    (if (all "bad")
        (on-error (first (all "bad")) (all "rest"))
        [(all "file") (append unfinished (reverse (promote (all "option"))))])))
