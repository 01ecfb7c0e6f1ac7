;; Starting threads and waiting for them, for `parallel` and the `thread` module.
;;
;; A thread is a job that runs in the background. All of a program's threads share one workspace,
;; its *home*, and the number of a thread's directory there is its identity. The program is number
;; 1.

(require "core")
(require "../../runtime/program.scm" &private)
(require "job.scm")
(require "snapshot.scm")
(require "workspace.scm")

;; The workspace of the threads, or nil while there is no need of one.
(define home &public nil)

;; The identity of the running thread.
(define current-thread &public 1)

;; True while the program holds the lock and has no home. The lock moves there when that is made.
(define locked-alone? &public nil)

;; No new thread can have this identity, or a lower one.
(define latest-thread 1)

;; Shell text that defines `run_thread ID`, `release ID`, which frees the lock if that thread holds
;; it, and `detach COMMAND...`. That starts a process group, so that a thread can be stopped with
;; all its commands. Such a group must not read a terminal.
(define thread-functions &public
  (.. job-functions "
release() { read holder <$work/lock && [ $holder = $1 ] && rm $work/lock; }
run_thread() { run_job $1; release $1; : >$work/$1/done; }
detach() {
  set -m
  ( set +m; [ -t 0 ] && exec </dev/null
    own_pid; file=$work/$1/$pid.pid; shift
    echo -$pid >$file && \"$@\"; : >$file ) >/dev/null &
  set +m
}
"))

;;; The home

(declare (finish-threads))

;; Runs SCRIPT in the home, which is made if need be, and gives its output as `shell` does.
(define (at-home script) &public
  (when (not home)
    (set home (open-workspace 1))
    (when locked-alone?
      (set locked-alone? nil)
      (in-workspace home (.. "claim $work/lock " current-thread)))
    ;; Last of all, so that the program's own exit functions can still use their threads.
    (set exit-functions (conj (vec-subtract exit-functions [finish-threads]) finish-threads)))
  (in-workspace home script))

;; Gives the identity of a new thread that will call THUNK, once something runs it.
(define (prepare-thread thunk) &public
  ;; The thread would write its copy of a port's unfinished line as well.
  (if (native-value "^port.unflushed") (native-call "^port.flush-all"))
  (let ((id (at-home (.. "id=" latest-thread "
until mkdir $work/$((++id)) 2>/dev/null; do [ -d $work/$id ] || exit 0; done; echo $id"))))
    (set latest-thread (or id (error "cannot make a directory for a new thread")))
    (prepare-job home id thunk (simple-assignment (native-name current-thread) id))
    id))

;; Starts a thread that calls THUNK, and gives its identity.
(define (start-thread thunk) &public
  (let ((id (prepare-thread thunk)))
    (at-home (.. thread-functions ": >$work/" id "/started; detach " id " run_thread " id))
    id))

;; Waits for the thread ID to end, and gives its `Outcome`.
(define (await-thread id) &public
  (let ((report (and (word-index? id)
                     home
                     (at-home (.. job-functions "id=" id "
[ -e $work/$id/started ] && await '[ -e $work/$id/done ]' &&
  : >$work/$id/joined && report $id")))))
    (if report
        (outcome home report)
        (error (.. "there is no thread " (format id) " to wait for")))))

;; Gives the result in OUTCOME, that of the thread ID. If it failed, so does the caller.
(define (thread-result id outcome) &public
  (case outcome
    ((Returned value _) value)
    ((Failed message _) (error (.. "thread " id " failed: " message)))))

;; Waits for all the threads IDS, and gives a dictionary of their outcomes.
(define (await-threads ids) &public
  (foreach (id ids)
    {=id: (await-thread id)}))

;; Gives the vector of the results in OUTCOMES, or fails as the first thread to fail did.
(define (thread-results outcomes) &public
  (foreach ({=id: outcome} outcomes)
    [(thread-result id outcome)]))

;; Waits for the threads that nobody has waited for, and for those that they start. Then removes
;; the home, and gives their outcomes.
(define (leave-home ?outcomes)
  (let ((ids (at-home (.. thread-functions "release " current-thread "; set +f
for job in \"$work\"/*/started; do
  job=${job%/*}; [ -e \"$job/started\" -a ! -e \"$job/joined\" ] && echo ${job##*/}
done | sort -n"))))
    (cond (ids (leave-home (append outcomes (await-threads ids))))
          (else (at-home "close_workspace")
                (set home nil)
                outcomes))))

(define (finish-threads)
  (if home (thread-results (leave-home))))

;; Calls the functions in the vector THUNKS at the same time, waits for them all, and gives nil. If
;; they are the program's only threads, nothing of them is left by then.
(define (run-together thunks) &public
  (let ((shared? (or home locked-alone?)))
    (let ((outcomes (await-threads (for (thunk thunks) (start-thread thunk)))))
      (thread-results (append outcomes (if (and home (not shared?)) (leave-home))))
      nil)))
