;; The shell text that runs a job.
;;
;; Each command has a line of the recipe, and so a shell, to itself. The first line also prepares,
;; and the last also writes the record. Under `make -i` or `.IGNORE`, Make goes on after a line has
;; failed, so each tells the next by way of the record: it is empty while a command runs, has a
;; blank line after one has succeeded, and is removed if one fails.

(require "core")
(require "command.scm")
(require "depfile.scm")
(require "record.scm")

;; Return the encoded WORD as a shell word. It has no newline, which would end the recipe's line.
(define (one-line word)
  &public
  (if (findstring "!2" word)
      (.. "\"$(printf %b " (arguments (subst "\\" "\\\\" "!2" "\\n" word)) ")\"")
      (arguments word)))

(define `(printing word)
  &public
  (.. "printf '%s\\n' " word))

;; Return shell text that runs the encoded COMMAND.
;;
;; Make would show the whole line, so this shows the command itself. The command is not part of an
;; `||`, where a shell ignores `-e`. It has a subshell, and ends the shell if it fails, because
;; under `.ONESHELL` other lines follow.
(define (evaluating command show?)
  &public
  (.. "set -- " (one-line command) "; " (if show? (.. (printing "\"$1\"") "; "))
      "(eval \"set --; $1\"); rule_status=$?; test $rule_status = 0 || exit $rule_status; "))

;; Return shell text that makes FOLDERS. It mostly needs no program but the shell.
(define (making-folders folders)
  &public
  (concat-for (folder folders "")
    (.. "test -d " (arguments [folder]) " || mkdir -p -- " (arguments [folder]) " || exit; ")))

;; FILES in a form that no program takes for an option, and that has a folder.
(define `(as-paths files)
  &public
  (patsubst ".//%" "/%" (addprefix "./" (patsubst "%/" "%" files))))

;;; Shell functions, for the target `$1` and its record `$2`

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

;; Return the shell text that each line of the job for PATHS needs first. With it,
;; `rule_each FUNCTION` calls one of those functions for every target.
(define (preamble paths)
  &public
  (._. begin-function forget-function undo-function "rule_each() {"
       (foreach (path paths)
         (.. "$1 " (arguments (._. path (record-name path))) ";"))
       "}; rule_failed=; "))

;;; After the last command

;; Return shell text that gives PATHS the time of the quoted file CLOCK. Each further target depends
;; on the one before it, so it must not be the older. But a link shares its time with another file.
(define (aligning-times paths clock)
  (.. "{ find " (arguments paths) " -prune ! -type l \\( -type d -o -links 1 \\)"
      " -exec touch -c -r " clock " {} + 2>/dev/null || :; }"))

;; Return shell text that writes the record of the job that has made PATHS. It appears all at once.
(define (finishing paths signature depfile)
  (let ((new (arguments (.. (record-name (firstword paths)) ".new"))))
    (.. (printing (arguments [(signature-line signature)])) " >" new
        (if depfile
            (.. " && { test ! -f " (arguments depfile) " || " (reading-depfile depfile paths)
                " >>" new "; }"))
        (if (word 2 paths)
            (.. " && " (aligning-times paths new) " && rm -f "
                (arguments (foreach (path (rest paths)) (.. (record-name path) ".new")))))
        " && mv -f " new " " (arguments (record-name (firstword paths))))))

;;; The lines

;; Return the vector of the lines, each without its `preamble`, that make PATHS and record
;; SIGNATURE. STEPS is a vector with the `evaluating` of each command.
(define (tracked-lines paths steps signature depfile)
  &public
  (let ((record (arguments (record-name (firstword paths))))
        (folder (arguments (dir (firstword paths)))))
    (define `resuming
      (.. "if test -s " record "; then : >" record "; "
          "elif test -d " folder "; then rule_failed=1; rule_each rule_begin; fi; "))
    (define `guarded-steps
      (addsuffix ["trap - EXIT; if test $rule_failed; then rule_each rule_forget; else "]
                 (addprefix ["trap 'set +e; rule_each rule_undo 2>/dev/null' EXIT; "] steps)))
    (define `passing-on
      (.. "test ! -d " folder " || echo >" record "; fi; "))

    ;; Encoded words that are joined become one.
    (.. ["rule_each rule_begin; "] (subst " " [passing-on resuming] guarded-steps)
        [(.. (finishing paths signature depfile) "; fi")])))
