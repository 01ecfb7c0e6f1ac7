;; The recipe of a job, which is worked out only when Make is about to run it.

(require "core")
(require "../files/glob.scm")
(require "../io/flags.scm")
(require "command.scm")
(require "job.scm")
(require "long-line.scm")
(require "names.scm")
(require "script.scm")

;;; How Make was started

;; Nil on Make. For `scam plan` it is `all`, and for `scam why` it is `stale`: the recipes of those
;; targets are then the one word `job-line`.
(define `planning
  &public
  (native-value "^rule.planning"))

(define `job-line
  &public
  "^rule.job")

(define `verbose?
  (and (native-bound? "V") (eq? (strip (native-var "V")) 1)))

(define `posix-shell?
  (filter-out "%csh fish pwsh" (filter "%sh bash%" (notdir (native-var "SHELL")))))

;; Commands are written for a POSIX shell. If the Makefile's is of another kind, they get `/bin/sh`.
;; This is done as late as possible, since prerequisites inherit the variables of a target.
(define (use-posix-shell targets)
  (native-eval "$1 : override SHELL := /bin/sh\n$1 : override .SHELLFLAGS := -c"))

;;; The parts of a job

(define `(job-files job)
  (if (job-values "phony" job) nil (job-values "target" job)))

(define `(job-label job)
  (if verbose? nil (firstword (job-values "label" job))))

;; The folders that JOB, which makes FILES, writes in.
(define (job-folders job files)
  (define `others
    (filtersub "depfile!=%" "%" (patsubst "record!=%" "depfile!=%" job)))

  (sort (filter-out "./" (dir (patsubst "%/" "%" (._. files others))))))

;;; Under `make -n` and `make -q`

;; Return the encoded COMMAND as one line of a recipe, in which no first character is special.
(define (as-line command)
  (let ((command (without-at command)))
    (if (or (findstring "!2" command) (filter "+% -% @%" (firstword (promote command))))
        [(.. "eval " (one-line (.. "!0" command)))]
        command)))

;; Return the vector of lines that run the commands of JOB even now, with no bookkeeping.
(define (sub-make-lines job)
  (foreach (command (job-commands job))
    (let ((line (promote (as-line command))))
      [(.. "+" (if (too-long-to-pass? line) (by-way-of-file line) line))])))

;; Return the vector of the lines that `make -n` shows for JOB.
(define (shown-lines job)
  &public
  (let ((label (job-label job))
        (folders (job-folders job (job-files job))))
    (append (if label [(printing (one-line label))])
            (if folders [(.. "mkdir -p -- " (arguments folders))])
            (if (job-has? "sub-make" job)
                (sub-make-lines job)
                (foreach (command (job-commands job)) (as-line command))))))

;;; In a build

;; Return the recipe for JOB that has START before each of LINES, or one line that runs them all if
;; they are too long. Counting bytes is slow, so a job that is plainly short is spared it.
(define (fitted-recipe job start lines)
  (define `script (.. start (subst "\n" "" lines)))
  (define `may-be-long? (or (word 40 job) (longer-than-a-path? (subst " " "" job))))

  (foreach (flags (if (job-has? "sub-make" job) "@+" "@"))
    (cond ((not (and may-be-long? (too-long-to-pass? script)))
           (.. flags start (subst "\n" (.. "\n" flags start) lines)))
          ;; Make asks only whether there is a line.
          ((make-option? "q") "false")
          (else (.. flags (by-way-of-file script))))))

(define (build-recipe job files label)
  (define `opening
    (.. (if label (.. (printing (shell-word label)) "; "))
        (making-folders (job-folders job files))))
  (define `steps
    (evaluating-each (job-commands job) (not (or label (make-option? "s")))))

  (if files
      (let ((paths (as-paths files)))
        (let ((notes (note-names paths (job-values "record" job))))
          (fitted-recipe job (preamble paths notes)
                         (.. opening (guarded-lines steps (finishing job paths notes))))))
      (fitted-recipe job nil (.. opening steps))))

;;; What recipes call

(define `(started-variable key)
  &public
  (.. "^rule.started." key))

(define `(recipe-of lines)
  (concat-vec (addprefix "@" lines) "\n"))

;; Return the recipe that runs the job KEY.
(define (job-recipe key)
  &public
  (let ((job (or (native-value (job-variable key))
                 (error (.. "rule: there are no commands for '" (native-var "@") "'")))))
    (set-native (started-variable key) 1)
    (if (not posix-shell?)
        (use-posix-shell (spell-targets (job-values "target" job))))
    (cond ((not (job-commands job)) nil)
          (planning job-line)
          ((make-option? "n") (recipe-of (shown-lines job)))
          ((and (job-has? "sub-make" job) (make-option? "q")) (recipe-of (sub-make-lines job)))
          (else (build-recipe job (job-files job) (job-label job))))))

(define (plain-recipe)
  &public
  (job-recipe (plain-key [(native-var "@")])))

;; The text of a recipe that calls FUNCTION, a native name, on KEY.
(define `(calling function key)
  &public
  (.. "$(call " function "," key ")"))
