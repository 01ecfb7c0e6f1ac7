;; The lock that all threads share. It is a file in their home, which names the thread that holds
;; it.

(require "core")
(require "../control/threads.scm")
(require "../io/stream.scm")

(define debugging? nil)

(define (debug event)
  (if debugging?
      (write 2 (.. "thread " current-thread " " event "\n"))))

;; Turns the reports of `lock` and `unlock` on if ON? is true, and otherwise off, for this thread
;; and those that it starts from now on. They go to standard error: `thread 2 is acquiring...`,
;; `thread 2 has acquired.`, and the same for releasing.
(define (debug-semaphore on?) &public
  (set debugging? on?))

;; Waits until no other thread holds the lock, takes it, and gives nil. It is an error to hold it
;; already. A thread that ends, even in an error, gives the lock up.
(define (lock) &public
  (debug "is acquiring...")
  (if (at-home (.. "{ read holder <$work/lock; } 2>/dev/null
if [ \"$holder\" = " current-thread " ]; then echo held
else await 'claim $work/lock " current-thread "'; fi"))
      (error (.. "lock: thread " current-thread " holds the lock already")))
  (debug "has acquired.")
  nil)

;; Gives up the lock, and gives nil. It is an error not to hold it.
(define (unlock) &public
  (debug "is releasing...")
  (if (at-home (.. thread-functions "release " current-thread " || echo free"))
      (error (.. "unlock: thread " current-thread " does not hold the lock")))
  (debug "has released.")
  nil)

;; Writes VALUES to standard output, joined and with no newline added, and gives nil. No other call
;; of `display-atomic` can come between them. It does not use the lock, so its holder may call it.
(define (display-atomic ...values) &public
  (at-home "await 'claim $work/display'")
  (write 1 (concat-vec values))
  (at-home "rm $work/display")
  nil)
