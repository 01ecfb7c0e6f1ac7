;; Jobs about which something is known only when Make comes to their target.
;;
;; A *late* job gets its commands then. So Make cannot tell whether it is out of date, and nor can
;; it for a job that keeps times, whose targets may rightly be older than their prerequisites. Such
;; targets depend on the phony `ask`, and their recipes are empty if there is nothing to do. For
;; that Make starts no process, and sees afterwards that the target has not changed.
;;
;; A job that keeps times is as new as its record. Make compares that with the prerequisites, as the
;; *stamp*: another name for the record, whose recipe only notes which of them are newer.

(require "core")
(require "../core/long.scm")
(require "../io/flags.scm")
(require "job.scm")
(require "names.scm")
(require "recipe.scm")

(define `ask
  &public
  "^rule.ask")

(define `always-make?
  (and (make-option? "B") (not (make-option? "t"))))

;; True if Make has `-B`, and has started again. Then that no longer holds for what Make includes,
;; so each job needs a `witness`.
(define restarted-all?
  &public
  (and (native-value "MAKE_RESTARTS") always-make?))

;; True if `-B` holds for every job.
(define remaking-all? nil)

;; True while a late rule needs more than its own line: until `ask` is declared, and under `-B`.
(define needs-preparing? &public 1)

(define ask-is-declared? nil)

(define (add-ask)
  &opaque
  (add-rule ".PHONY" ask)
  (set remaking-all? (and (not restarted-all?) always-make?))
  (set needs-preparing? always-make?)
  (set ask-is-declared? 1))

;; Call this before a rule names `ask`.
(define `(declare-ask)
  &public
  (if ask-is-declared? nil (add-ask)))

;; The function that gives the commands, until it has been called.
(define `(function-variable key)
  &public
  (.. "^rule.function." key))

;; The prerequisites as they were given, or for a bare rule their number.
(define `(needs-variable key)
  &public
  (.. "^rule.needs." key))

;; The signature in the record.
(define `(last-variable key)
  &public
  (.. "^rule.last." key))

(define `(causes-variable key)
  (.. "^rule.causes." key))

(define `(stamped-variable key)
  (.. "^rule.stamped." key))

;; Make's `$?`, without `ask`.
(define `newer
  (subst (.. " " ask) "" ask "" (native-var "?")))

;;; Late commands

;; Return the vector NAMES, with which the prerequisites of the current target start, as Make has
;; found them. Make's list does not tell a space in a name from one between two, but NAMES do.
(define (as-found names)
  (define `pieces
    (subst "!0" " !." (.. "!." [(native-var "+")])))
  (define `joints
    (foreach (name names)
      (._. (patsubst "%" "!0" (rest (subst "!0" " !." (.. "!." name)))) "!/")))

  (if (findstring "!" names)
      (let ((joints joints))
        (strip (subst " " "" "!." "" "!/" " " (join (wordlist 1 (words joints) pieces) joints))))
      (subst "!" "!1" (wordlist 1 (words names) (native-var "+")))))

;; Give the job KEY its commands, if it is late and has none yet. The current target has the
;; prerequisites OTHERS before those of the job.
(define (settle-commands key ?others)
  (let ((function (native-value (function-variable key)))
        (job (native-value (job-variable key))))
    (define `found
      (nth-rest (if others 2 1) (as-found (._. others (native-value (needs-variable key))))))

    (when function
      (let ((commands (function (job-values "target" job) found)))
        (check-size nil commands)
        (set-native (function-variable key) nil)
        (set-native (job-variable key) (._. commands job))))))

;;; Whether a job is out of date

;; Return true if one of TARGETS is not there now. Make 3.81 answers `wildcard` from memory.
(define (any-missing? targets)
  &public
  (strip (foreach (target targets)
           (not (if (findstring "!" target) (exists? target) (realpath target))))))

;; True if a prerequisite is newer than the record, or is one that only the Makefile has given the
;; target, and is newer than that.
(define `(newer-than-stamp? key)
  (or (native-value (causes-variable key))
      (not-matching-many (subst "%" "!p" (native-value (stamped-variable key)))
                         (subst "%" "!p" newer))))

(define (stale? key job)
  (or (filter "all" planning)
      (if (job-has? "keep-times" job) (newer-than-stamp? key) (firstword newer))
      (not (eq? (signature job) (native-value (last-variable key))))
      (any-missing? (job-values "target" job))
      remaking-all?))

;;; What recipes call

;; For a late job that has no record, and that Make has found out of date.
(define (late-recipe key)
  &public
  (settle-commands key)
  (job-recipe key))

;; For the first target of a job that depends on `ask`.
(define (asked-recipe key)
  &public
  (settle-commands key)
  (if (stale? key (native-value (job-variable key)))
      (job-recipe key)))

;; `make -n` and `make -q` take a target for changed once they have come to its recipe, unless that
;; has a `+`. But then they run it, so this is `asked-recipe` with no line that does anything.
(define (asked-dry-recipe key)
  &public
  (let ((job (native-value (job-variable key))))
    (cond ((not (stale? key job)) nil)
          ;; Make really builds what it includes.
          ((or (job-has? "sub-make" job) (not dry-run?)) (job-recipe key))
          ((make-option? "q") "@false")
          (else (print (concat-vec (shown-lines job) "\n"))))))

(define (changed-plain-recipe target commands)
  (check-size nil commands)
  (set-native (job-variable target) (._. commands (native-value (job-variable target))))
  (job-recipe target))

;; `asked-recipe`, for the usual kind of late rule. Its key is its TARGET, and it has prerequisites,
;; all of which Make lists as newer if the target is missing.
(define (plain-late-recipe target)
  &public
  (define `found
    (subst "!" "!1" (wordlist 1 (native-value (needs-variable target)) (native-var "+"))))
  (define `(changed? commands)
    (not (eq? (filter-out unsigned (._. commands (native-value (job-variable target))))
              (native-value (last-variable target)))))

  (let ((commands ((native-value (function-variable target)) target found)))
    (if (or (subst ask "" (native-var "?")) remaking-all? (word 10000 commands)
            (changed? commands))
        (changed-plain-recipe target commands))))

(define (stamp-recipe key)
  &public
  (set-native (causes-variable key) (firstword newer))
  (set-native (stamped-variable key) (native-var "^"))
  (cond ((filter "all" planning) "^rule.stamp")
        ((and (firstword newer) (make-option? "q")) "false")))

;; For the *witness* of a job: another name for its record, which needs nothing. So Make comes to
;; this only if the record is missing or `-B` holds.
(define (witness-recipe key)
  &public
  (set-native (last-variable key) nil)
  (if (filter "all" planning) "^rule.stamp"))

;; For each further target of any job. That has most often been run by now, for the first target.
;; That the target before this one is newer is no reason to run it.
(define (further-job-recipe key)
  &public
  (cond ((filter "all" planning) (if (native-value (started-variable key)) job-line))
        ((or (native-value (started-variable key)) (not newer) (eq? newer (native-var "<"))
             (job-has? "keep-times" (native-value (job-variable key))))
         nil)
        (else (settle-commands key [(native-var "<")])
              (job-recipe key))))
