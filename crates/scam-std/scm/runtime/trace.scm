;; Tracing in edition 3: `trace` and its companions, and what `?` compiles to.

(require "base.scm")
(require "instrument.scm")
(require "undo.scm")

;; The native names that `do-not-trace` has excluded.
(define t-never nil)

;; One space for each `t` or `f` call in progress.
(define t-indent nil)

;; The native names that the words `f`, `'f` and `"f` of a spec stand for.
(define (t-native names)
  (subst "'\"" "" "''" "'" (addprefix "'" names)))

(define `t-short
  (patsubst "'%" "%" (t-source t-name)))

(define `(t-escape line)
  (subst "\n" "\\n" line))

;; Prints the line of the running stub: BRIEF and the name in mode `f`, otherwise FULL.
(define `(t-print brief full)
  (print t-indent (t-escape (if (filter "f" t-mode) (.. brief t-short) full))))

(define (t-leave indent result)
  (set t-indent indent)
  (unprotect)
  (t-print "<-- " (t-exit-line t-short result))
  result)

;; The runner: see `instrument.scm`.
(define (t-run)
  (if (filter "c" t-mode)
      (t-add t-name "i"))
  (if (filter "t f" t-mode)
      (t-leave t-indent (begin (t-print "--> " (t-entry-line t-short t-args))
                               (protect (native-name t-indent))
                               (set t-indent (.. t-indent " "))
                               t-body))
      (t-repeat (filter "x%" t-mode) "^t-busy")))

;; Instruments the functions that match the native PATTERN, less EXCLUDED, and gives their names.
(define (t-entry pattern mode excluded)
  (or (filter "t f c - x" mode)
      (and (filter "x1% x2% x3% x4% x5% x6% x7% x8% x9%" mode) (t-fill (subst "x" "" mode) 1))
      (error (.. "trace: unknown mode '" mode "'")))
  (foreach (name (filter-out (t-widen excluded) (t-find pattern)))
    (set-native (t-mode-variable (t-stub name (native-name t-run))) mode name)))

;; Instruments the functions that SPEC names, and gives their names in a form that `untrace`
;; takes. SPEC is a list of words `PATTERN` or `PATTERN:MODE`.
;;
;; In a pattern, `%` is a wildcard. `f` and `'f` mean the program's global `f`, and `"f` means the
;; native name `f`.
;;
;; | mode | effect |
;; | --- | --- |
;; | `t`, or none | prints the arguments of each call, and its result |
;; | `f` | prints only the name, on entry and on return |
;; | `c` | counts the calls |
;; | `xN` | runs each outermost call N times, or 11 without N |
;; | `-` | keeps the matches out of the rest of SPEC |
(define (trace spec) &public &opaque
  (subst "\"'" "'"
         (addprefix "\"" (foreach (entry (t-native spec))
                           (t-entry (word 1 (subst ":" " " entry))
                                    (or (word 2 (subst ":" " " entry)) "t")
                                    (._. t-never
                                         (t-native (patsubst "%:-" "%" (filter "%:-" spec)))))))))

;; Prints the counts of the functions that match the native PATTERNS, and resets them.
(define (t-report patterns)
  (define `counters (filter (t-widen (addprefix (t-counter nil) patterns)) t-variables))
  (t-print-counts (sort (foreach (name (subst (t-counter nil) nil counters))
                          (set-native (t-counter name) nil (t-count name))))
                  "TRACE:" " "))

;; Restores the traced functions that match NAMES, prints their counts, and gives RESULT.
(define (untrace names ?result) &public &opaque
  (foreach (name (filter (t-widen (t-native names)) t-variables))
    (if (t-stub? name)
        (set-native-fn name (native-var (t-text-variable (t-id-of name))))))
  (t-report (t-native names))
  result)

;; Gives the value of EXPR, with SPEC traced while it is evaluated.
;;
;;     (tracing "fib:c" (fib 10))
(define `(tracing spec expr) &public
  (untrace (trace spec) expr))

;; Keeps the functions with the native NAMES out of later calls of `trace`.
(define (do-not-trace names) &public
  (set t-never (._. t-never names)))

;; Prints the counts that are still pending.
(define (trace-report) &public
  (t-report "%"))

;; Calls the function with the native NAME between two trace lines.
(define (trace-call name ...args) &public
  (print (t-escape (t-entry-line name args)))
  (let ((result (name-apply name args)))
    (print (t-escape (t-exit-line name result)))
    result))

;;; Libraries
;;
;; A library's private functions have its PREFIX before their names, and its EXPORTS have nothing.
;; The linker passes both to these two in the place of `trace` and `untrace`.

;; The native names of the library's functions that match PATTERN, in which `f` has become `'f`.
(define (t-in-library prefix exports pattern)
  (define `source (patsubst "'%" "%" pattern))
  (define `private
    (foreach (name (t-find (.. prefix source)))
      ;; The name of a hidden function has a second quote.
      (if (not (word 2 (subst "'" " " name)))
          name)))

  (if (filter "'%" pattern)
      (._. private (filter-out (subst prefix "" private) (filter source exports)))
      (t-find pattern)))

(define (trace-library prefix exports spec) &public
  (define `(matches patterns)
    (foreach (pattern patterns)
      (t-in-library prefix exports pattern)))
  (define `excluded
    (._. t-never (matches (t-native (patsubst "%:-" "%" (filter "%:-" spec))))))

  (native-strip
   (foreach (entry (t-native spec))
     (foreach (match (matches (word 1 (subst ":" " " entry))))
       (foreach (name (t-entry match (or (word 2 (subst ":" " " entry)) "t") excluded))
         (foreach (shown (.. "'" (subst prefix "" name)))
           (set-native (t-name-variable (t-id-of name)) shown shown)))))))

(define (untrace-library prefix exports names ?result) &public
  (untrace (addprefix "\"" (foreach (pattern (t-native names))
                             (t-in-library prefix exports pattern))))
  (t-report (t-native names))
  result)
