;; Threads, a lock, and pools of threads.
;;
;; A thread is a child `make`, so this module needs GNU Make on the `PATH` even when the program
;; runs on the engine. It works on a copy of the globals as they were when it was started. Nothing
;; that it assigns is seen by another thread, unless that is a variable of the module `shared`.
;;
;;     (define worker (thread (expensive 25)))
;;     (print (cheap 10) " " (tjoin worker))
;;
;; When the program ends, it waits for the threads that nobody has joined, and fails if one of them
;; did. If it ends in an error or by a signal, they are stopped.

(require "core")
(require "control/threads.scm")
(require "thread/lock.scm" &export)
(require "thread/pool.scm" &export)

;; Starts a thread that evaluates EXPR, and gives its identity: a number from 2 up.
(define `(thread expr) &public
  (start-thread (lambda () expr)))

;; Gives the identity of the running thread. That of the program itself is 1.
(define (gettid) &public
  current-thread)

;; Waits for the thread ID to end, and gives its result. If it ended in an error, so does this
;; call. Any other thread can join it, any number of times.
(define (tjoin id) &public
  (if (eq? id current-thread)
      (error (.. "tjoin: thread " id " cannot wait for itself")))
  (thread-result id (await-thread id)))

;; Calls each of FUNCTIONS, which take no arguments, in a thread of its own, waits for them all,
;; and gives nil. If any fails, so does this call, once all have ended.
(define (pexecute ...functions) &public
  (run-together functions))

;; Calls each of FUNCTIONS in turn, in the running thread, and gives nil. Put it in the place of
;; `pexecute` to see whether a fault comes from the threads.
(define (pexecute* ...functions) &public
  (for (function functions)
    (function))
  nil)
