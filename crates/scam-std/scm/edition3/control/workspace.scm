;; Temporary directories that clear themselves away, with the processes that work in them.
;;
;; Make runs nothing after a fatal error or a signal. So each *workspace* has a janitor: a process
;; that waits for the workspace's owner to end, and then does what `close_workspace` would have
;; done.

(require "../io/bash.scm")

;; Shell text that sets `make` to the running Make or, on the engine, to the one that `SCAM_MAKE`
;; names.
(define `find-make
  (.. "make=" (quote-sh-arg (or (native-value "MAKE_COMMAND") "make")) "\n"))

;; A shell function that sets `pid` to the process that runs it, even in a subshell.
(define `own-pid
  "own_pid() { pid=${BASHPID:-$(exec sh -c 'echo $PPID')}; }\n")

;; Shell text that sets `temp` to the absolute path of a folder for makefiles. Make 3.81 expands the
;; path of each that it reads.
(define `find-temp
  (.. "temp=${TMPDIR:-/tmp}; case $temp in /*) ;; *) temp=$PWD/$temp; esac\n"
      "case $temp in *\\$*) temp=/tmp; esac\n"))

;; Shell functions for a script whose workspace is `$work`. Words are neither split nor globbed, so
;; they need no quotes. A file `*.pid` names a process, or a group, that must not outlive `$work`.
(define helpers
  (.. "set -f; IFS=\n" own-pid "
claim() { set -C; { echo $2 >$1; } 2>/dev/null; set -- $?; set +C; return $1; }
await() {
  until eval $1; do
    [ -d $work ] || return
    if [ $BASH_VERSINFO -gt 3 ]; then read -t 0.01 _ <&23 || :; else sleep 0.02; fi
  done 23<>$work/idle
}
stop() {
  set +f
  for file in \"$1\"/*.pid \"$1\"/*/*.pid; do read pid <\"$file\" && kill -- $pid; done
  set -f
} 2>/dev/null
clear_away() { stop $work; rm -rf $work || rm -rf $work; } 2>/dev/null
close_workspace() { read janitor <$work/janitor; clear_away; kill -9 $janitor; } 2>/dev/null
"))

;; `kill -0` would take a process that nobody has waited for as still running.
(define janitor
  "has_ended() {
  if [ -d /proc/self ]; then read -r state </proc/$owner/stat; state=${state##*) }
  else state=$(ps -o stat= -p $owner); fi 2>/dev/null
  case $state in ''|Z*) ;; *) state=; false; esac
}
set -m; { await has_ended 2>/dev/null; clear_away; } </dev/null >/dev/null 8>&- &
set +m; echo $! >$work/janitor
")

;; The process of the program itself, which its children get with the other variables.
(define program-process nil)

;; Makes a workspace, and gives its name. It lasts no longer than the running process or, if SHARED
;; is true, than the program.
(define (open-workspace ?shared) &public
  (let (([process name]
         (bash-short
          (.. helpers find-make find-temp
              "trap '' INT TERM HUP; owner=" (or (if shared program-process) "$PPID") "
type -P $make >/dev/null || exit 0
echo $PPID; work=$(mktemp -d $temp/scam.XXXXXXXXXX 2>/dev/null) || exit 0
mkdir $work/1; mkfifo $work/idle\n" janitor "echo $work | " encode-lines))))
    (set program-process (or program-process process))
    (cond (name name)
          (process (error "cannot make a temporary directory; check TMPDIR"))
          (else (error "`try` and threads need GNU Make, but no `make` is on the PATH")))))

;; Runs SCRIPT with the shell functions above, for the workspace WORK, and gives its output as
;; `shell` does.
(define (in-workspace work script) &public
  (bash-short (.. helpers find-make "work=" (quote-sh-arg work) "\n" script)))

;; A word that is special to the workspace WORK, and that no text of the program's holds by chance.
(define (workspace-mark work) &public
  (notdir [work]))
