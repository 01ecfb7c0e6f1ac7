;; Tracing in edition 1: `SCAM_TRACE`, the `trace` module's workings, and what `?` compiles to.
;;
;; Here the mode of a stub is the list of all the actions that its function has been given.

(require "base.scm")
(require "instrument.scm")

;; The specs that the program has added to those of `SCAM_TRACE`.
(define trace1-specs &public nil)

(define `t1-specs
  (._. (native-value "SCAM_TRACE") trace1-specs))

(define (t1-pattern spec)
  (if (filter ":%" spec) "%" (word 1 (subst ":" " " spec))))

;; Gives RESULT, after printing it as that of NAME unless NAME is nil.
(define (t1-leave name result)
  (if name (print (t-exit-line name result)))
  result)

;; The runner: see `instrument.scm`.
(define (t1-run)
  (if (filter "c" t-mode)
      (t-add t-name "i"))
  (if (filter "p" t-mode)
      (native-call "foreach" 0 t-name (native-value "SCAM_PRE")))
  (if (filter "t" t-mode)
      (print (t-entry-line t-name t-args)))
  (t1-leave (if (filter "t" t-mode) t-name)
            (if (filter "x%" t-mode)
                (t-repeat (subst "x" "" (lastword (filter "x%" t-mode))) (.. "^tx." t-name))
                t-body)))

;; Gives the function NAME one more ACTION.
(define (t1-act name action)
  (cond ((filter "c" action) (t-add name nil))
        ((filter "v" action) (print "TRACE: " name " [recursive] = " (t-text name)))
        ((filter-out "t p x%" action) (error (.. "trace: unknown action '" action "'"))))
  (t-stub name (._. (t-mode-of name) action) (native-name t1-run)))

;; Instruments each function that a spec names, unless that is done already.
(define (trace1-loaded) &public
  (foreach (spec t1-specs)
    (foreach (name (t-find (t1-pattern spec)))
      (foreach (action (or (rest (subst ":" " " "X" "x" (.. "." spec))) "t"))
        (or (filter action (t-mode-of name))
            (t1-act name action)))))
  nil)

(define (t1-print-backwards counts)
  (when counts
    (t1-print-backwards (rest counts))
    (print "TRACE: " (t-count-text (word 1 counts) " : "))))

;; Prints the patterns that match nothing, and then the counts, highest first.
(define (trace1-report) &public
  (foreach (spec t1-specs)
    (or (t-find (t1-pattern spec))
        (print "TRACE: spec '" (t1-pattern spec) "' did not match any functions.")))
  (when t-counted
    (print "TRACE: function invocations")
    (t1-print-backwards (t-counts t-counted))))

;; Calls the function value FN between two trace lines that show NAME.
(define (trace1-call name fn ...args) &public
  (print (t-entry-line name args))
  (t1-leave name (apply fn args)))
