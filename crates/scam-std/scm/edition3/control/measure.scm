;; Measuring time and space.

(require "math")
(require "string")
(require "../io/bash.scm")
(require "../io/engine.scm")
(require "../io/stream.scm")

;; The time in seconds. Before bash 5, and with a `date` that has no `%N`, only Perl knows
;; fractions.
(define (now)
  (if (engine-has? "now")
      (on-engine "now")
      (bash "time=${EPOCHREALTIME:-$(date +%s.%N)}
case $time in
  *N) perl -MTime::HiRes=time -e 'print time' 2>/dev/null || date +%s;;
  *) echo $time
esac")))

(define (report-time start value label)
  (fprintf 2 "%s: %s s\n" (or label "time") (format-fixed (- (now) start) nil 3))
  value)

;; Gives the value of EXPR, and writes to standard error how long it took: `LABEL: 0.250 s`. LABEL
;; is `time` if it is left out.
(define `(time expr ?label) &public
  (report-time (now) expr label))

;; Gives the number of bytes that VALUE takes.
;;
;;     (size "é!")   ; 3
(define (size value) &public
  (words (string-to-bytes value)))
