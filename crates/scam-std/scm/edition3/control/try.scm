;; Catching errors.

(require "job.scm")
(require "listing.scm")
(require "workspace.scm")

;; The library's variables that describe a call in progress. A failure leaves them as they were in
;; the depths of the child, where the caller must not find itself.
(define `call-state
  (._. "^core.folder ^eval.*current-reader* ^t-indent ^t-busy ^x^% ^*file* ^requirers"
       (addprefix "^memo." "answers database recordings blobs running fitting")))

(define (run-to-end work thunk)
  (prepare-job work 1 thunk)
  ;; `--debug` has Make print its version at the start, and not in front of the listing.
  (outcome work (in-workspace work (.. job-functions "trap close_workspace EXIT\n"
                                       "run_job 1 -p --debug=b; report 1"))))

;; Calls THUNK, a function of no arguments, and gives its result. If it ends in `error`, or in a
;; fatal error of Make's own, gives the result of calling HANDLER on the message.
;;
;;     (try (lambda () (word 0 "a b"))
;;          (lambda (message) "no such word"))   ; "no such word"
;;
;; Nothing after the failure runs. What was printed or assigned before it stays, and that includes
;; a `let-global` that was cut short.
;;
;; THUNK runs in a child `make`, which costs some tens of milliseconds, and more if the variables
;; hold a lot. Only variables come back from it: not rules, `export` or `undefine`. A variable with
;; white space in its name is not passed to it.
(define (try thunk handler) &public
  (let ((work (open-workspace)))
    (define `job (.. work "/1"))
    (case (run-to-end work thunk)
      ((Returned value assignments)
       (adopt-assignments assignments job nil)
       value)
      ((Failed message assignments)
       (adopt-assignments assignments job call-state)
       (handler message)))))

;; Gives the value of CODE. If that fails, the message starts with `FILE:LINE:COLUMN: `, which
;; helps when CODE was generated from other text. It runs as under `try`.
;;
;;     (source "query.sql" 3 14 (error "no table"))   ; fails with "query.sql:3:14: no table"
(define `(source file line column code) &public
  (try (lambda () code)
       (lambda (message) (error (.. file ":" line ":" column ": " message)))))
