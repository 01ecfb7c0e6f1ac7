;; Running tests, and telling `scam test` about them.
;;
;; `scam test` sets three variables. `SCAM_TEST_MARK` is a word that starts each line meant for it.
;; Only tests whose names hold `SCAM_TEST_FILTER` count, and of those the first to run is number
;; `SCAM_TEST_FROM`: after a fatal error, `scam test` starts the program again at the next test.

(require "core")

(define `mark
  (native-value "SCAM_TEST_MARK"))

(define `(setting name)
  (if mark (native-value name)))

;; A word for each test that has counted so far.
(define tally nil)

;; While a test runs, `pass` or `fail`.
(define verdict nil)

;; Counts the test NAME if it passes the filter, and says whether to run it.
(define (due? name)
  (define `wanted (setting "SCAM_TEST_FILTER"))
  (when (or (not wanted) (findstring wanted name))
    (set tally (._. tally 1))
    (word (or (setting "SCAM_TEST_FROM") 1) tally)))

;; The runtime makes this the exit status.
(define (fail-program)
  (set-native "^failed" 1))

(define (run-test name body ?place) &public &known
  (if verdict
      (error (.. "the test \"" name "\" is inside another")))
  (when (due? name)
    (if mark (print mark " start " (subst "\n" " " name)))
    (if (and mark place) (print mark " at " place))
    (set verdict "pass")
    (body)
    (cond (mark (print mark " " verdict))
          ((filter "fail" verdict)
           (print "FAILED " name)
           (fail-program)))
    (set verdict nil)))

;; Reports that the expression TEXT, at PLACE, has the wrong value. Gives nil.
(define (fail text place expected actual) &public
  (print place ": error: " text "\n  expected: " expected "\n    actual: " actual)
  (if verdict
      (set verdict "fail")
      (fail-program)))

;; Prints the vectors of lines OLD and NEW, with `-` before a line that only OLD has and `+` before
;; one that only NEW has.
(define (print-diff old new)
  (cond ((not (or old new))
         nil)
        ((eq? (firstword old) (firstword new))
         (print "    " (first old))
         (print-diff (rest old) (rest new)))
        ((and old (or (not (vec-intersect (firstword old) new))
                      (vec-intersect (firstword new) old)))
         (print "  - " (first old))
         (print-diff (rest old) new))
        (else
         (print "  + " (first new))
         (print-diff old (rest new)))))

(define (compare expected actual text place) &public
  (cond ((eq? expected actual)
         1)
        (else
         (fail text place (format expected) (format actual))
         (when (findstring "\n" (.. expected actual))
           (print "  the lines (- expected, + actual):")
           (print-diff (split "\n" expected) (split "\n" actual))))))
