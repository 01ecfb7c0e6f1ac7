;; Calling a function in a child Make that has a copy of the variables. Make can neither unwind nor
;; fork, so this is how `try` and threads both work.
;;
;; A *job* is a numbered directory in a workspace. The child reads `state` there, and then `run`,
;; which calls the function. It always ends with a fatal error: if the function returns, with one
;; whose message is the workspace's mark and the result.

(require "core")
(require "../core/long.scm")
(require "../io/bash.scm")
(require "../io/stream.scm")
(require "listing.scm")
(require "snapshot.scm")
(require "workspace.scm")

;; How a job ended. ASSIGNMENTS is what `adopt-variables` needs, if Make was run with `-p`.
(data control.Outcome &public
  (Returned value &list assignments)
  (Failed message &list assignments))

;;; The child

(declare task)

(define (run-task)
  [(task)])

;; `$(file)` came with Make 4, and 4.4 cuts its file name at the first space.
(define (write-text name text)
  (if (or (filter "3.%" (native-value "MAKE_VERSION")) (word 2 name))
      (bash (.. (emitting text) " >" (quote-sh-arg name)))
      ("$(file >$1,$2)" name text)))

(define (run-text mark)
  (.. "unexport MAKEFLAGS MFLAGS\n"
      ;; With this, `error` does not add the name of its function to a message.
      "^catching := 1\n"
      "$(info " mark ")\n"
      "$(info $(call " (native-name landmarks) "))\n"
      "$(error " mark "$(call " (native-name run-task) "))\n"))

;; Writes the two makefiles by which a child calls THUNK. The Make text SETTINGS is read after the
;; variables.
(define (write-task state-file run-file mark thunk settings)
  (write-text state-file
              (.. (snapshot thunk)
                  (simple-assignment "MAKEFILE_LIST"
                                     (._. (native-value "MAKEFILE_LIST") state-file))
                  (simple-assignment (native-name task) thunk)
                  settings))
  (write-text run-file (run-text mark)))

;; Fills the directory of the job ID in WORK, so that it will call THUNK after reading SETTINGS.
(define (prepare-job work id thunk ?settings) &public
  (define `job (.. work "/" id))
  (write-task (.. job "/state") (.. job "/run") (workspace-mark work) thunk settings))

;;; The shell around it

;; The listing comes on the child's standard output and the fatal message on its standard error, so
;; neither stream can be the program's own. This shell text passes on the rest of both, and runs
;; STOP if nobody reads it. It holds back an empty line, since the listing starts with one.
(define `(relay-output stop)
  (.. "
  trap '' PIPE; held= errors= line=
  until [ \"$line\" = $mark ]; do read -r line || break; done
  read -r landmarks
  while read -r line; do
    text=$held$line$'\\n'; held=
    case $line in
      '') held=$'\\n'; text=${text%?};;
      $mark) text=${text%$mark?};;
      '# Make data base, printed on '*)
        read -r -d '' more <&22; errors=$errors$more
        case $errors in *'.  Stop.'?) break; esac
    esac
    printf %s \"$text\" >&9 || { " stop "; }
    if [ \"$line\" = $mark ]; then
      read -r -d '' more <&22; printf %s \"$errors$more\" >&20; errors=; echo >&21
    fi
  done
  read -r -d '' more <&22; printf %s \"$held\" >&9
"))

(define `relay
  (.. "relay() {" (relay-output "read pid <$job/make.pid; kill -PIPE $pid") "
  printf '%s\\n' '' $mark \"$errors$more\" $mark \"$landmarks\" $mark
  [ -z \"$line\" ] || { printf %s \"$text\"; cat; }
}
"))

;; Bash reads `$BASH_ENV` before each command that the child runs. This one gives the command the
;; program's standard error, and makes it wait for `relay`, so that all output keeps its order.
;; PIPES are the shell words for the pipe that `relay` reads, and the one on which it answers.
(define `(hook-writer pipes)
  (.. "
  printf 'if [ $PPID = %s ]; then exec 2>&20 20>&-; echo %q >%q; read _ <%q; fi\\n' \\
    $pid $mark " pipes "
  printf 'unset SCAM_JOB BASH_ENV\\n'
  [ -z \"$BASH_ENV\" ] || printf 'export BASH_ENV=%q; . \"$BASH_ENV\"\\n' $BASH_ENV
"))

(define `hook
  (.. "write_hook() {" (hook-writer "$job/output $job/resume") "}\n"))

;; Shell text that defines `run_job ID [OPTION...]`, which runs a prepared job with those options
;; for Make, and `report ID`, which writes what `outcome` reads. It sets standard error aside.
;;
;; An ordinary Makefile has no descriptor 9. If its standard output cannot be opened again either,
;; what the job prints waits in a file.
(define job-functions &public
  (.. relay hook "mark=${work##*/}; exec 20>&2 2>/dev/null 8>&-
{ : >&9; } || [ -f /proc/$PPID/fd/1 ] || exec 9>>/proc/$PPID/fd/1
run_job() (
  job=$work/$1; shift
  : >$job/printed; : >$job/errors; { : >&9; } || exec 9>>$job/printed
  mkfifo $job/output $job/resume || exit
  relay <$job/output >$job/outcome 21<>$job/resume 22<$job/errors &
  ( own_pid; echo $pid >$job/make.pid; write_hook >$job/hook
    unset MAKEFLAGS GNUMAKEFLAGS MFLAGS MAKELEVEL MAKEFILES MAKEOVERRIDES; ulimit -Ss hard
    export SCAM_JOB=$job BASH_ENV='${SCAM_JOB}/hook'
    exec ${make:-make} -Rr \"$@\" -f $job/state -f $job/run 2>>$job/errors
  ) >$job/output
  status=$?; : >$job/make.pid; wait $!; printf '%s\\n' '' $mark $status >>$job/outcome
)
report() { cat $work/$1/printed $work/$1/outcome | " encode-lines "; }
"))

;;; The result

(define `fatal-sign ": *** ")

;; The position in LINES of the first line of the fatal message, or nil. A warning could look like
;; one, so a place in the workspace that has MARK is trusted most.
(define (fatal-line lines mark)
  (let ((candidates (select-words (lambda (line) (findstring [fatal-sign] line)) lines)))
    (if candidates
        (index-of lines (promote (or (lastword (select-words (lambda (line) (findstring mark line))
                                                             candidates))
                                     (firstword candidates)))))))

;; Gives the fatal message in ERRORS, the end of a child's standard error, as a vector of one
;; element; or nil if there is none. Passes on the warnings before it.
(define (fatal-message errors mark)
  (let ((lines (split "\n" errors)))
    (let ((n (fatal-line lines mark)))
      (define `warnings (if n (butlast (wordlist 1 n lines)) (strip (drop-words [nil] lines))))
      (define `message
        (concat-vec (rest (split fatal-sign (join-lines (nth-rest n lines)))) fatal-sign))

      (if warnings (write 2 (join-lines (conj warnings nil))))
      (if n (or (patsubst (.. "%" [".  Stop.\n"]) "%" [message]) [nil])))))

;; The job's last output, if that had a line which `relay` took for the start of the LISTING. The
;; true start is the last such line before the first mention of MARK.
(define (mistaken-output listing mark)
  (define `heading "\n# Make data base, printed on ")
  (concat-vec (butlast (split heading (first (split mark listing)))) heading))

;; Gives the `Outcome` of a job in WORK, from the output of `report`.
(define (outcome work report) &public
  (define `mark (workspace-mark work))
  (let (([printed errors landmarks listing status]
         (split (.. "\n" mark "\n") (join-lines report))))
    (write 1 (.. printed (mistaken-output listing mark)))
    (let ((message (fatal-message errors mark))
          (assignments (if listing [listing landmarks])))
      (cond ((filter (.. mark "%") message)
             (Returned (promote (promote (patsubst (.. mark "%") "%" message))) assignments))
            (message (Failed (promote message) assignments))
            ((filter 141 status) (error "cannot write to standard output"))
            (else (Failed (.. "make ended abruptly" (if status ", with status ") status) nil))))))
