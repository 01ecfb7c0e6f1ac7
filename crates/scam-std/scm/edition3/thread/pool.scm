;; Pools: queues of threads, of which only so many run at a time.
;;
;; A pool is a directory in the home. Its file `queue` lists the threads in the order pushed. Each
;; push also puts one byte in the pipe `bell`, which wakes one of the pool's workers. That runs the
;; first thread that no other worker has claimed.

(require "core")
(require "../control/threads.scm")
(require "../io/bash.scm")

(data thread.Pool
  (Pool &word name))

(define `worker
  "work_for() {
  while read _ <&24; do
    while read id <&25; do claim $work/$id/claimed && run_thread $id 24<&- 25<&- && break; done
  done 24<>$1/bell 25<$1/queue
}
")

;; Gives a new pool, which runs at most SIZE threads at a time.
;;
;;     (define pool (tpool 4))
;;     (for (n [10 11 12]) (pool-push pool (fib n)))
;;     (pool-shutdown pool)   ; [55 89 144]
(define (tpool size) &public
  (if (not (word-index? size))
      (error (.. "tpool: the size must be a positive integer, not " (format size))))
  (Pool (at-home (.. thread-functions worker "pool=$(mktemp -d $work/pool.XXXXXXXXXX)
: >$pool/queue; mkfifo $pool/bell; exec 24<>$pool/bell
for ((n = 0; n < 10#" size "; n++)); do detach ${pool##*/} work_for $pool; done
echo ${pool##*/}"))))

;; Runs SCRIPT with `$pool` set to the directory of POOL, on behalf of the function CALLER.
(define (in-pool caller pool script)
  (let ((output (case pool
                  ((Pool name)
                   (at-home (.. "pool=$work/" (quote-sh-arg name) "
[ -p $pool/bell ] || exit 0; echo open\n" script)))
                  (_ (error (.. caller ": " (format pool) " is not a pool"))))))
    (if output
        (rest output)
        (error (.. caller ": the pool has been shut down")))))

;; Like `pool-push`, but takes a function of no arguments in the place of an expression.
(define (pool-push* pool function ...callbacks) &public
  (in-pool "pool-push" pool nil)
  (let ((id (prepare-thread (lambda ()
                              (let ((result (function)))
                                (for (callback callbacks) (callback result))
                                result)))))
    (in-pool "pool-push" pool
             (.. ": >$work/" id "/started; echo " id " >>$pool/queue; echo 1<>$pool/bell"))
    id))

;; Queues a thread in POOL, and gives its identity at once. When its turn comes it evaluates EXPR,
;; with the globals as they are now, and then calls each of CALLBACKS on the result.
(define `(pool-push pool expr ...callbacks) &public
  (apply pool-push* (append [pool (lambda () expr)] callbacks)))

;; Gives 1 if no thread of POOL is waiting or running, and otherwise nil.
(define (pool-empty? pool) &public
  (not (in-pool "pool-empty?" pool
                "while read id; do [ -e $work/$id/done ] || echo $id; done <$pool/queue")))

;; Waits until the pool is empty, and gives the outcomes of the threads not yet collected from it.
(define (drain caller pool ?outcomes)
  (let ((ids (in-pool caller pool "
while read id; do claim $work/$id/collected && echo $id; done <$pool/queue")))
    (if ids
        (drain caller pool (append outcomes (await-threads ids)))
        outcomes)))

;; Waits until POOL is empty, and gives the vector of the results of the threads pushed since it
;; was last joined, in the order pushed. If any failed, so does this call.
(define (pool-join pool) &public
  (thread-results (drain "pool-join" pool)))

;; Like `pool-join`, but also ends POOL.
(define (pool-shutdown pool) &public
  (let ((outcomes (drain "pool-shutdown" pool)))
    (in-pool "pool-shutdown" pool "stop $pool; rm -rf $pool")
    (thread-results outcomes)))
