;; The lock that all threads share. It is a file in their home, which names the thread that holds
;; it. On the engine, a program that has no threads yet only notes that it holds the lock.

(require "core")
(require "../control/threads.scm")
(require "../io/engine.scm")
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

(define `on-engine? (engine-has? "claim"))

;; Waits on the engine until the file NAME in the home can be made. Gives true if the running thread
;; had made it already.
(define (claim-file name)
  (let ((answer (on-engine "claim" (.. home "/" name) current-thread)))
    (cond ((eq? answer "busy") (claim-file name))
          ((eq? answer "held") 1)
          ((not (eq? answer "taken")) (error (.. "cannot write in " home ": " answer))))))

(define `(release-file name)
  (on-engine "release" (.. home "/" name) current-thread))

;; Takes the lock, or gives true if the running thread holds it already.
(define (take-lock)
  (cond (locked-alone? 1)
        ((not on-engine?)
         (at-home (.. "{ read holder <$work/lock; } 2>/dev/null
if [ \"$holder\" = " current-thread " ]; then echo held
else await 'claim $work/lock " current-thread "'; fi")))
        (home (claim-file "lock"))
        (else (set locked-alone? 1))))

;; Gives up the lock, or gives true if the running thread does not hold it.
(define (give-up-lock)
  (cond (locked-alone? (set locked-alone? nil))
        ((not home) 1)
        (on-engine? (not (release-file "lock")))
        (else (at-home (.. thread-functions "release " current-thread " || echo free")))))

;; Waits until no other thread holds the lock, takes it, and gives nil. It is an error to hold it
;; already. A thread that ends, even in an error, gives the lock up.
(define (lock) &public
  (debug "is acquiring...")
  (if (take-lock)
      (error (.. "lock: thread " current-thread " holds the lock already")))
  (debug "has acquired.")
  nil)

;; Gives up the lock, and gives nil. It is an error not to hold it.
(define (unlock) &public
  (debug "is releasing...")
  (if (give-up-lock)
      (error (.. "unlock: thread " current-thread " does not hold the lock")))
  (debug "has released.")
  nil)

;; Writes VALUES to standard output, joined and with no newline added, and gives nil. No other call
;; of `display-atomic` can come between them. It does not use the lock, so its holder may call it.
(define (display-atomic ...values) &public
  (when home
    (if on-engine? (claim-file "display") (at-home "await 'claim $work/display'")))
  (write 1 (concat-vec values))
  (when home
    (if on-engine? (release-file "display") (at-home "rm $work/display")))
  nil)
