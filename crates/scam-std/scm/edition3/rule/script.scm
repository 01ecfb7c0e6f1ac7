;; The shell text that runs a job.
;;
;; Each command has a line of the recipe, and so a shell, to itself. The first line also prepares,
;; and the last also writes the record. Under `make -i` or `.IGNORE`, Make goes on after a line has
;; failed, so each tells the next by way of the record: it is empty while a command runs, has a
;; blank line after one has succeeded, and is removed if one fails.
;;
;; Each target has a *note*: a name to which `.new` is added to keep its old time. That of the first
;; is the record. Lines are text here, with a newline between them and none inside.

(require "core")
(require "call.scm")
(require "command.scm")
(require "depfile.scm")
(require "job.scm")
(require "record.scm")

;; Return the encoded WORD as a shell word. It has no newline, which would end the recipe's line.
(define (one-line word)
  &public
  (if (findstring "!2" word)
      (.. "\"$(printf %b " (arguments (subst "\\" "\\\\" "!2" "\\n" word)) ")\"")
      (arguments word)))

;; Like `one-line`, but quicker, for text that nobody reads.
(define (shell-word word)
  &public
  (if (findstring "!2" word) (one-line word) (all-quoted word)))

(define `(printing word)
  &public
  (.. "printf '%s\\n' " word))

(define `(without-at command)
  &public
  (or (patsubst "@%" "%" command) [nil]))

;; Return a line for each of the vector COMMANDS, which runs it.
;;
;; Make would show the whole line, so this shows the command itself. The command is not part of an
;; `||`, where a shell ignores `-e`. It has a subshell unless it cannot need one, and ends the shell
;; if it fails, because under `.ONESHELL` other lines follow.
(define (evaluating-each commands show?)
  &public
  (define `run "eval \"set --; $1\"")
  (define `(evaluating command)
    (.. "set -- " (shell-word (without-at command)) "; "
        (if (and show? (filter-out "@%" command)) (.. (printing "\"$1\"") "; "))
        (if (only-runs-a-program? (without-at command)) run (.. "(" run ")"))
        "; rule_status=$?; test $rule_status = 0 || exit $rule_status; "))

  (if (word 2 commands)
      (foreach (command commands "\n") (evaluating-each command show?))
      (evaluating commands)))

;; Return shell text that makes FOLDERS. It mostly needs no program but the shell.
(define (making-folders folders)
  &public
  (foreach (folder folders)
    (.. "test -d " (all-quoted folder) " || mkdir -p -- " (all-quoted folder) " || exit; ")))

;; FILES in a form that no program takes for an option, and that has a folder.
(define `(as-paths files)
  &public
  (patsubst ".//%" "/%" (addprefix "./" (patsubst "%/" "%" files))))

;; Return the notes of PATHS. They are beside those, unless the job names its RECORD.
(define (note-names paths record)
  &public
  (if record
      (as-paths (._. record (addprefix (.. record ".") (indices (rest paths)))))
      (foreach (path paths) (record-name path))))

;;; Shell functions, for the target `$1` and its note `$2`

;; Empties the record, and keeps the time of the target as that of `$2.new`.
(define `begin-function
  (._. "rule_begin() { test ! -f \"$2\" || : >\"$2\";"
       "test ! -e \"$1\" || touch -r \"$1\" \"$2.new\" || exit; };"))

;; Notes a failure, as a folder without the record. A command that succeeds may remove them both.
(define `forget-function
  "rule_forget() { mkdir -p \"${2%/*}/\"; rm -f \"$2\" \"$2.new\"; };")

;; Deletes the target if it is new or has another time, as `.DELETE_ON_ERROR` does. Some shells
;; compare only whole seconds, hence `find`. Some `touch`es round a time, hence a second copy.
(define `undo-function
  (._. "rule_undo() { if test ! -f \"$2.new\" || { touch -r \"$1\" \"$2\" &&"
       "test -n \"$(find \"$2\" -newer \"$2.new\"; find \"$2.new\" -newer \"$2\")\"; };"
       "then test ! -e \"$1\" || rm -f \"$1\"; fi; rule_forget \"$@\"; };"))

(define shell-functions
  (._. begin-function forget-function undo-function))

;; Return the shell text that each line of the job for PATHS needs first. With it,
;; `rule_each FUNCTION` calls one of those functions for every target, and `$rule_record` is the
;; record.
(define (preamble paths notes)
  &public
  (._. shell-functions "rule_each() {"
       (foreach (pair (join (addsuffix "!_" paths) notes))
         (.. "$1 " (all-quoted (subst "!_" " " pair)) ";"))
       (.. "}; rule_failed= rule_record=" (all-quoted (firstword notes)) "; ")))

;;; After the last command

;; Return shell text that gives PATHS the time of the new record. Each further target depends on the
;; one before it, so it must not be the older. But a link shares its time with another file.
(define (aligning-times paths)
  (.. "{ find " (all-quoted paths) " -prune ! -type l \\( -type d -o -links 1 \\)"
      " -exec touch -c -r \"$rule_record.new\" {} + 2>/dev/null || :; }"))

;; Shell text that prints the record, with MARK in place of the `^` that it starts with.
(define `(printing-record mark)
  (printing (.. "\"" mark "$rule_signature\" ${1+\"$@\"}")))

(define `writing-new-record
  (.. (printing-record "^") " >\"$rule_record.new\""))

(define `renaming-record
  "mv -f \"$rule_record.new\" \"$rule_record\"")

;; Writes a record so that nothing but the whole of it counts. A short one takes no program: its
;; signature is a comment until the first byte is written again.
(define writing-record
  (._. "if test -f \"$rule_record.new\" || test ${#rule_names} -gt 4000;"
       "then" writing-new-record "&&" renaming-record ";"
       "else" (printing-record "#") ">\"$rule_record\" && printf ^ 1<>\"$rule_record\""
       "|| { : >\"$rule_record\"; false; }; fi"))

(define `removing-record
  (._. "{ test ! -f \"$rule_record\" && test ! -f \"$rule_record.new\" ||"
       "rm -f \"$rule_record\" \"$rule_record.new\"; }"))

;; Return shell text that gives the shell variables and arguments of `printing-record` their values.
(define (gathering job paths)
  (let ((depfile (firstword (job-values "depfile" job))))
    (.. "rule_names= rule_signature=" (all-quoted [(signature-line (signature job))]) "; set --; "
        (if depfile (.. (reading-depfile depfile paths) " && ")))))

;; Return shell text that adds the vector LINES to what `gathering` has found.
(define (adding-lines lines)
  (if lines (.. "set -- ${1+\"$@\"} " (all-quoted lines) " && ")))

;; Return shell text for after the commands of JOB have made PATHS.
(define (finishing job paths notes)
  &public
  (define `settling
    (.. (if (job-has? "keep-times" job) nil (.. (aligning-times paths) " && "))
        "rm -f " (all-quoted (addsuffix ".new" (rest notes))) " && "))

  (cond ((job-has? "untracked" job)
         (.. (if (word 2 paths) (.. ": >\"$rule_record.new\" && " settling)) removing-record))
        ((word 2 paths)
         (.. (gathering job paths) writing-new-record " && " settling renaming-record))
        (else (.. (gathering job paths) (adding-lines (call-lines job)) writing-record))))

;;; The lines

(define `before-step
  "trap 'set +e; rule_each rule_undo 2>/dev/null' EXIT; ")

(define `after-step
  "trap - EXIT; if test $rule_failed; then rule_each rule_forget; else ")

(define between-steps
  (.. after-step "test ! -d \"${rule_record%/*}/\" || echo >\"$rule_record\"; fi; \n"
      "if test -s \"$rule_record\"; then : >\"$rule_record\"; "
      "elif test -d \"${rule_record%/*}/\"; then rule_failed=1; rule_each rule_begin; fi; "
      before-step))

;; The lines, each without its `preamble`, that run the lines STEPS and then ENDING.
(define `(guarded-lines steps ending)
  &public
  (.. "rule_each rule_begin; " before-step (subst "\n" between-steps steps)
      after-step ending "; fi"))
