;; The recipe of a rule, which is worked out only when Make is about to run it.
;;
;; Until then it is a *job*: the vector of the commands, and then pairs for its options and for
;; each `target`. The *key* of a job names the Make variable that holds it.

(require "core")
(require "command.scm")
(require "names.scm")
(require "record.scm")

;; The key for the job of which TARGET is the first target. It can stand inside `$(...)`.
(define `(job-key target)
  &public
  (subst "$" "!d" "(" "!l" ")" "!r" "," "!c" target))

;; The key for a job whose one target has a plain name. The recipe finds it from `$@`, in which Make
;; has dropped a leading `./`.
(define `(plain-key target)
  &public
  (abspath target))

(define `(job-variable key)
  &public
  (.. "^rule.job." key))

;; The part of JOB that decides what it makes.
(define `(signature job)
  &public
  (filter-out "!. label!=% after!=% depfile!=!." job))

;; The vector of the values that JOB has for NAME, without nils.
(define (job-values name job)
  (filter-out [nil] (filtersub (.. name "!=%") "%" job)))

(define `(job-commands job)
  (filter-out "!. label!=% after!=% depfile!=% phony!=% target!=%" job))

;;; How Make was started

;; True if Make has the option that is one LETTER and takes no value.
(define (make-option? letter)
  (findstring letter (filter-out "--% -I% -O% -j% -l%" (filter "-%" (native-value "MFLAGS")))))

(define `verbose?
  (and (native-bound? "V") (eq? (strip (native-var "V")) 1)))

;; Commands are written for a POSIX shell. If the Makefile's is of another kind, they get `/bin/sh`.
;; This is done as late as possible, since prerequisites inherit the variables of a target.
(define (require-posix-shell targets)
  (when (not (filter-out "%csh fish pwsh" (filter "%sh bash%" (notdir (native-var "SHELL")))))
    (native-eval "$1 : override SHELL := /bin/sh\n$1 : override .SHELLFLAGS := -c")))

;;; Shell commands

;; Return the encoded WORD as a shell word. It has no newline, which would end the recipe's line.
(define (one-line word)
  (if (findstring "!2" word)
      (.. "\"$(printf %b " (arguments (subst "\\" "\\\\" "!2" "\\n" word)) ")\"")
      (arguments word)))

(define `(printing word)
  (.. "printf '%s\\n' " word))

(define `(without-at command)
  (or (patsubst "@%" "%" command) [nil]))

(define (folders-of files)
  (sort (filter-out "./" (dir (patsubst "%/" "%" files)))))

(define (records-of files)
  (foreach (file (patsubst "%/" "%" files))
    (record-name file)))

;; Return the vector of the lines that `make -n` shows. Make would run one that starts with `+`,
;; even then.
(define (dry-run-lines commands label folders)
  (append (if label [(printing (one-line label))])
          (if folders [(.. "mkdir -p -- " (arguments folders))])
          (foreach (command commands)
            (let ((command (without-at command)))
              (if (or (findstring "!2" command) (filter "+% -% @%" (firstword (promote command))))
                  [(.. "eval " (one-line (.. "!0" command)))]
                  command)))))

;; Return shell text to go before the first command. It mostly needs no program but the shell.
(define (preparing label folders records)
  (.. (if label (.. (printing (one-line label)) "; "))
      (concat-for (folder folders "")
        (.. "test -d " (arguments [folder]) " || mkdir -p -- " (arguments [folder]) " || exit; "))
      (concat-for (record records "")
        (.. "test ! -f " (arguments [record]) " || : >" (arguments [record]) "; "))))

;; Return a line that runs the encoded COMMAND, and removes the files DOOMED if it fails.
;;
;; Make would show all of this, so the line shows the command itself. The command is not part of an
;; `||`, where a shell ignores `-e`. It has a subshell, and the line ends the shell if it fails,
;; because under `.ONESHELL` other lines follow.
(define (running command show? doomed)
  (.. "set -- " (one-line command) " " (arguments doomed) "; "
      (if show? (.. (printing "\"$1\"") "; "))
      (if (firstword doomed) "trap 'shift; rm -f -- \"$@\" 2>/dev/null' EXIT; ")
      "(eval \"set --; $1\"); rule_status=$?; test $rule_status = 0 || exit $rule_status; "
      "trap - EXIT"))

;; Each further target depends on the one before it, so it must not be the older.
(define (levelling files)
  (define `leader
    (arguments (firstword files)))

  (.. "touch -c -- " leader " && touch -c -r " leader " -- " (arguments (rest files))))

;; Return the vector of the lines that run JOB, which makes FILES and writes DEPFILE.
(define (job-lines job files label depfile)
  (let ((records (records-of files))
        (show? (not (or label (make-option? "s")))))
    (define `commands
      (foreach (command (job-commands job))
        [(running (without-at command) (if (filter "@%" command) nil show?) (._. files records))]))

    (append (.. [(preparing label (folders-of (._. files depfile)) records)] commands)
            (if (word 2 files) [(levelling files)])
            (if files (recording (firstword records) (signature job) depfile)))))

;;; What recipes call

(define `(started-variable key)
  (.. "^rule.started." key))

(define (recipe key)
  (let ((job (or (native-value (job-variable key))
                 (error (.. "rule: there are no commands for '" (native-var "@") "'")))))
    (let ((files (if (job-values "phony" job) nil (job-values "target" job)))
          (label (if verbose? nil (firstword (job-values "label" job))))
          (depfile (firstword (job-values "depfile" job))))
      (define `lines
        (if (make-option? "n")
            (dry-run-lines (job-commands job) label (folders-of (._. files depfile)))
            (job-lines job files label depfile)))

      (set-native (started-variable key) 1)
      (require-posix-shell (spell-targets (job-values "target" job)))
      (concat-vec (addprefix "@" lines) "\n"))))

(define (plain-recipe)
  &public
  (recipe (plain-key [(native-var "@")])))

;; The job has most often been run by now, for the first target. That the target before this one is
;; newer is no reason to run it.
(define (further-recipe key)
  (if (not (or (native-value (started-variable key)) (eq? (native-var "?") (native-var "<"))))
      (recipe key)))

;; What follows the colon of a rule that gives the recipe to the first target of the job KEY.
(define `(recipe-text key)
  &public
  (.. ";$(call " (native-name recipe) "," key ")"))

;; The same, for each of its further targets.
(define `(further-recipe-text key)
  &public
  (.. ";$(call " (native-name further-recipe) "," key ")"))
