(require "core")
(require "thread")

(define n 1)

(define worker (thread (begin (lock) (set n 2) [n (gettid)])))
(expect [2 worker] (tjoin worker))
(expect [1 1] [n (gettid)])

;; The thread gave up the lock when it ended.
(lock)
(unlock)

(define pool (tpool 1))
(pool-push pool "a b")
(expect ["a b"] (pool-shutdown pool))
