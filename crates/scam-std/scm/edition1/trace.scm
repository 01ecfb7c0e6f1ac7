;; Tracing and counting calls, under the program's own control.
;;
;; The environment variable `SCAM_TRACE` does the same from outside, and needs no module.

(require "../runtime/trace1")

;; Adds SPECS to what is traced, and instruments the functions that exist now. SPECS is a list of
;; words `PATTERN[:ACTION]...`, where PATTERN is a global name that may have a `%` wildcard, and is
;; `%` if empty.
;;
;; | action | effect |
;; | --- | --- |
;; | `t`, or none | prints the arguments of each call, and its result |
;; | `c` | counts the calls, for the report |
;; | `xN`, `XN` | runs each outermost call N times, or 11 without N |
;; | `p` | expands the Make text in `SCAM_PRE` before each call |
;; | `v` | prints the function's text, once |
;;
;;     (trace "parse-%:c main")
(define (trace specs)
  &opaque
  (set t1-added (concat t1-added " " specs))
  (trace1-loaded)
  nil)

;; Prints the report now: the patterns that match nothing, and the counts so far. The counts are
;; not reset, and the report is printed again at exit.
(define (trace-dump)
  (trace1-report)
  nil)
