;; Tracing in edition 1: `SCAM_TRACE`, the `trace` module's workings, and what `?` compiles to.
;;
;; Here the mode of a stub is the list of all the actions that its function has been given.

(require "base.scm")
(require "instrument.scm")

;; The specs that the program has added to those of `SCAM_TRACE`.
(define t1-added &public nil)

;; All the specs, with `%` for an empty pattern.
(define `t1-specs
  (subst " :" " %:" (._. "" (native-value "SCAM_TRACE") t1-added)))

(define `(t1-pattern spec)
  (word 1 (subst ":" " " spec)))

(define `(t1-actions spec)
  (or (rest (subst ":" " " "X" "x" spec)) "t"))

(define `(t1-acts? action)
  (filter action t-mode))

(define (t1-leave result)
  (if (t1-acts? "t")
      (print (t-exit-line t-name result)))
  result)

;; The runner: see `instrument.scm`.
(define (t1-run)
  (if (t1-acts? "c")
      (t-add t-name "i"))
  (if (t1-acts? "p")
      (native-call "foreach" 0 t-name (native-value "SCAM_PRE")))
  (if (t1-acts? "t")
      (print (t-entry-line t-name t-args)))
  (t1-leave (t-repeat (word 1 (t1-acts? "x%")) (.. "^x^" t-name))))

;; Gives the stub ID, for the function NAME, the list ACTIONS.
(define `(t1-act id name actions)
  (foreach (action (filter-out (native-value (t-mode-variable id)) actions))
    (cond ((filter "v" action)
           (print "TRACE: " name " [recursive] = " (native-var (t-text-variable id))))
          ((filter-out "t c p x%" action)
           (error (.. "trace: unknown action " action))))
    (set-native (t-mode-variable id) (._. action (native-value (t-mode-variable id))))))

;; The functions that SPEC names. A wildcard that counts calls also matches those of `core`.
(define (t1-find spec)
  (sort (foreach (pattern (._. (t1-pattern spec)
                               (if (findstring ":c" spec)
                                   (filter (t1-pattern spec) (filter "^core%" t-variables)))))
          (t-find pattern))))

;; Instruments each function that a spec names, unless that is done already.
(define (trace1-loaded) &public
  (foreach (spec t1-specs)
    (foreach (name (t1-find spec))
      (foreach (id (t-stub name (native-name t1-run)))
        (t1-act id name (t1-actions spec))))))

;; Prints the heading, and then COUNTS from the last to the first.
(define (t1-table counts)
  (when counts
    (or (rest counts) (print "TRACE: function invocations"))
    (t1-table (rest counts))
    (t-print-counts (word 1 counts) "TRACE: " " : ")))

;; Prints the patterns that match nothing, and then the counts, highest first.
(define (trace1-report) &public
  (t1-table
   (sort (foreach (spec t1-specs)
           (foreach (name (or (t1-find spec)
                              (print "TRACE: spec '" (t1-pattern spec)
                                     "' did not match any functions.")))
             (if (findstring ":c" spec)
                 (t-count name)))))))

;; Calls the function value FN between two trace lines that show NAME.
(define (trace1-call name fn ...args) &public
  (print (t-entry-line name args))
  (let ((result (apply fn args)))
    (print (t-exit-line name result))
    result))
