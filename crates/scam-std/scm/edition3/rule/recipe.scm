;; The recipe of a rule, which is worked out only when Make is about to run it.
;;
;; Until then it is a *job*: the vector of the commands, and then pairs for its options and for
;; each `target`. The *key* of a job names the Make variable that holds it.

(require "core")
(require "command.scm")
(require "long-line.scm")
(require "names.scm")
(require "script.scm")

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

;;; The lines of a recipe

(define `(without-at command)
  (or (patsubst "@%" "%" command) [nil]))

(define (folders-of files)
  (sort (filter-out "./" (dir (patsubst "%/" "%" files)))))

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

;; Return the vector LINES with START before each, or one line that runs all if they are too long.
(define (fitted start lines)
  (let ((script (.. start (concat-vec lines))))
    (cond ((not (too-long-to-pass? script)) (if start (addprefix [start] lines) lines))
          ;; Make asks only whether there is a line.
          ((make-option? "q") ["false"])
          (else [(by-way-of-file script)]))))

;; Return the vector of the lines that run JOB, which makes FILES and writes DEPFILE.
(define (job-lines job files label depfile)
  (let ((paths (as-paths files))
        (show? (not (or label (make-option? "s")))))
    (define `opening
      (.. (if label (.. (printing (one-line label)) "; "))
          (making-folders (folders-of (._. files depfile)))))
    (define `steps
      (foreach (command (job-commands job))
        [(evaluating (without-at command) (if (filter "@%" command) nil show?))]))

    (fitted (if paths (preamble paths))
            (.. [opening] (if paths (tracked-lines paths steps (signature job) depfile) steps)))))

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
