;; Catching errors.

(require "../../runtime/undo.scm")
(require "../io/engine.scm")
(require "child.scm")
(require "job.scm")

;; Restores the variables in the undo log, until it has only LENGTH entries.
(define (unwind length)
  (when (word 2 (nth-rest length undo-log))
    (foreach (name (filter-out "-" (firstword undo-log)))
      (let (([flavor value] (native-value saved-variable)))
        (if (filter "recursive" flavor)
            (set-native-fn name value)
            (set-native name value))))
    (forget-variable)
    (unwind length)))

(define (recover message handler length)
  (unwind length)
  (handler message))

;; Each way of catching starts with an entry in the log, which turns the log on.
(define `(catch-on-engine thunk handler)
  (set undo-log (._. "-" (native-value (native-name undo-log))))
  (on-engine "catch" thunk (native-name recover) handler (words undo-log)))

(define (catch-in-child thunk handler)
  (save-variable "-")
  (let ((length (words undo-log)))
    (case (call-in-child thunk)
      ((Returned value _) value)
      ((Failed message _) (recover message handler length)))))

;; Calls THUNK, a function of no arguments, and gives its result. If it ends in `error`, or in a
;; fatal error of Make's own, gives the result of calling HANDLER on the message.
;;
;;     (try (lambda () (word 0 "a b"))
;;          (lambda (message) "no such word"))   ; "no such word"
;;
;; Nothing after the failure runs. What was printed, assigned or defined before it stays, but a
;; `let-global` that was cut short is undone.
;;
;; On the engine this costs about as much as a few calls. On GNU Make, THUNK runs in a child `make`,
;; which takes some tens of milliseconds, and more if the variables hold a lot.
(define (attempt thunk handler) &public
  (.. (if (engine-has? "catch") (catch-on-engine thunk handler) (catch-in-child thunk handler))
      (set undo-log (rest undo-log))))

;; Stored objects call `try` by this name. The module exports `attempt` under it, so that a library
;; from an earlier release keeps a `try` that fits the rest of its code.
(define (try thunk handler)
  (attempt thunk handler))

;; Gives the value of CODE. If that fails, the message starts with `FILE:LINE:COLUMN: `, which
;; helps when CODE was generated from other text. It runs as under `try`.
;;
;;     (source "query.sql" 3 14 (error "no table"))   ; fails with "query.sql:3:14: no table"
(define `(source file line column code) &public
  (attempt (lambda () code)
           (lambda (message) (error (.. file ":" line ":" column ": " message)))))
