;; Checks for tests.
;;
;; Two letters in the environment variable `SCAM_DEBUG` change `expect` and its relatives. With
;; `O`, each check that passes prints a line. With `K`, the program keeps going after a failure,
;; and ends with a non-zero status.

(require "format.scm")
(require "value.scm")

(define `(debug? letter)
  (findstring letter (native-value "SCAM_DEBUG")))

;; Like `expect`, but the report names WHERE instead of the place of the call.
(define (expect-x a b where)
  &public
  (cond ((eq? a b)
         (if (debug? "O")
             (print where ": OK: " (format a))))
        (else
         (print where ": error: values differ\nA: " (format a) "\nB: " (format b) "\n")
         (if (debug? "K")
             (set-native "^failed" 1)
             (error "a check failed")))))

;; Return nil if A and B are `eq?`. Otherwise print both, with the file and line of the call, and
;; stop the program.
;;
;;     (expect [3 2 1] (reverse [1 2 3]))
(define `(expect a b)
  &public
  (expect-x a b (current-file-line)))

;; Like `expect`, but compare the `format` of A and B, so records may differ in their blanks.
(define `(fexpect a b)
  &public
  (expect-x (format a) (format b) (current-file-line)))

;; Like `expect`, but trace the program's functions while A and B are evaluated.
(define `(trace-expect a b)
  &public
  (expect-x (tracing "%" a) (tracing "%" b) (current-file-line)))

(define (assertion-failed where)
  (print where ": error: assertion failed")
  (error "a check failed"))

;; Return CONDITION if it is true. Otherwise print the file and line of the call, and stop the
;; program.
(define `(assert condition)
  &public
  (or condition (assertion-failed (current-file-line))))

;; Return 1 if SUB occurs in STR. Otherwise print both and return nil.
;;
;;     (assert (see "not found" message))
(define (see sub str)
  &public
  (define `(indent text)
    (subst "\n" "\n          " text))

  (if (findstring sub str)
      1
      (print "Expected: " (indent sub) "\n  Within: " (indent str))))
