;; Calling a function in a child Make and taking over what it has done, for `try` on GNU Make.
;;
;; This is a job as in `job.scm`, pared down to four processes: a shell that makes the files, a
;; shell that relays the child's output, the child, and `rm`. Making a directory would take another,
;; so the names of the files all start with the word WORK.

(require "core")
(require "../core/long.scm")
(require "../io/bash.scm")
(require "job.scm" &private)
(require "listing.scm")
(require "rules.scm")
(require "snapshot.scm")
(require "workspace.scm" &private)

;;; Exports
;;
;; The listing does not say what is exported. So the compiler shows `^on-eval`, where that exists,
;; each text for `eval` that could export something.

;; The `export` and `unexport` directives that this Make has read, if it is a child.
(declare exports)

;; Keeps the vector DIRECTIVES for the parent, if there is one.
(define (pass-on directives)
  (if (native-bound? "^on-eval")
      (set exports (append exports directives))))

;; LINE without its value, and with its names expanded, if it is such a directive.
(define (export-directive line)
  (foreach (keyword (filter "export unexport" (firstword (drop-words "override" line))))
    (define `before-value
      (first (split "=" (subst "::=" "=" ":=" "=" "?=" "=" "+=" "=" "!=" "=" line))))
    (define `names
      (not-matching "export unexport override define" (first (split "#" before-value))))
    (if (not (findstring ":" names))
        [(._. keyword (subst "$" "$$" (native-call "if" nil nil names)))])))

(define (note-exports text)
  (pass-on (append-for (line (drop-words "!+%" (split "\n" text)))
             (export-directive line)))
  text)

;;; The shells

;; A shell function that writes its input with the codes of `demote` for the bytes that `$(shell)`
;; would change. Bash takes quadratic time to replace in a long string, so it reads short pieces.
;; Before 4.1 it is slow even on those, and the processes of a pipeline cost less.
(define `encoder
  "encode() {
  if [ $BASH_VERSINFO$((BASH_VERSINFO[1] > 0)) -gt 40 ]; then
    while read -r -N 2000 piece || [ -n \"$piece\" ]; do
      piece=${piece//!/!1}; piece=${piece//$'\\n'/!2}; printf %s \"${piece//$'\\r'/!3}\"
    done
  else { cat; echo; } | sed $'s/!/!1/g; s/\\r/!3/g; $!s/$/!2/' | tr -d '\\n'
  fi
}
")

;; Makes the empty files, which nobody else can have made or can read, and gives WORK.
(define (new-files)
  (let (([process ...name]
         (bash-short (.. find-make find-temp
                         "set -fC; IFS=; umask 077; type -P $make >/dev/null || exit 0
echo $PPID; work=$temp/scam.$$.$RANDOM$RANDOM
for part in state run hook errors printed; do
  file=$work.$part; [ ! -e $file -a ! -L $file ] && : >$file && [ -f $file ] || exit 0
done 2>/dev/null
work=${work//!/!1}; work=${work// /!0}; work=${work//$'\\t'/!+}; echo ${work//$'\\n'/!2}"))))
    (set program-process (or program-process process))
    (cond (name (promote name))
          (process (error "cannot make a temporary file; check TMPDIR"))
          (else (error "`try` and threads need GNU Make, but no `make` is on the PATH")))))

;; Runs the child, and writes what `outcome` reads. Linux can open a pipe again by its name in
;; `/proc`, and elsewhere it takes named pipes.
;;
;; `--debug` has Make print its version at the start, and not in front of the listing.
(define `runner
  (.. "mark=${work##*/}; exec 20>&2 2>/dev/null 8>&- 24<&0
{ : >&9; } || [ -f /proc/$PPID/fd/1 ] || exec 9>>/proc/$PPID/fd/1
{ : >&9; } || exec 9>>$work.printed
leave() { exec rm -f $work.{state,run,hook,errors,printed,output,resume}; }
trap 'kill $child; leave' INT TERM HUP
start() {
  own_pid; write_hook ${1:-/proc/$pid/fd/1} $resume >$work.hook
  unset MAKEFLAGS GNUMAKEFLAGS MFLAGS MAKELEVEL MAKEFILES MAKEOVERRIDES; ulimit -Ss hard
  export SCAM_JOB=$work BASH_ENV='${SCAM_JOB}.hook'
  exec $make -Rr -p --debug=b -f $work.state -f $work.run <&24 2>>$work.errors 21>&- 24<&-
}
if [ -d /proc/$$/fd ]; then
  resume=/proc/$$/fd/21; exec 21<> <(:); exec 23< <(start); child=$!
else
  resume=$work.resume; mkfifo -m 600 $work.output $resume || leave; exec 21<>$resume
  start $work.output >$work.output & child=$!; exec 23<$work.output
fi
relay <&23 22<$work.errors
printf '%s\\n' '' $mark \"$errors$more\" $mark \"$landmarks\" $mark >>$work.printed
[ -z \"$line\" ] || printf %s \"$text\" >>$work.printed
encode <$work.printed; [ -z \"$line\" ] || encode <&23
wait $child; status=${status:-$?}; [ $status != 127 ] || status=
printf %s !2$mark!2$status; leave"))

(define (run-child work)
  (subst " " "!0"
         (bash-short (.. "set -f; IFS=; status=; work=" (quote-sh-arg work) "\n"
                         find-make own-pid encoder
                         "relay() {" (relay-output "kill -PIPE $child; status=141") "}\n"
                         "write_hook() {" (hook-writer "$1 $2") "}\n" runner))))

;;; Calling

(define (child-settings)
  (.. (simple-assignment (native-name exports) nil)
      "^on-eval = $(call " (native-name note-exports) ",$1)\n"
      (simple-assignment ".DEFAULT_GOAL" (native-value ".DEFAULT_GOAL"))))

(define (adopt-all assignments state-file)
  (let ((own-exports (native-value (native-name exports)))
        (goal (listed-goal assignments)))
    (set exports nil)
    (adopt-variables assignments state-file)
    (adopt-rules (word 1 assignments))
    (if (and goal (not (eq? goal (native-value ".DEFAULT_GOAL"))))
        (set-native ".DEFAULT_GOAL" goal))
    (for (directive exports)
      (native-eval directive))
    (pass-on (set exports own-exports exports))))

;; Calls THUNK in a child, makes its variables, rules and exports this Make's, and gives its
;; `Outcome`.
(define (call-in-child thunk) &public
  (let ((work (new-files)))
    (define `state-file (.. work ".state"))
    (write-task state-file (.. work ".run") (workspace-mark work) thunk (child-settings))
    (let ((result (outcome work (run-child work))))
      (adopt-all (case result
                   ((Returned _ assignments) assignments)
                   ((Failed _ assignments) assignments))
                 state-file)
      result)))
