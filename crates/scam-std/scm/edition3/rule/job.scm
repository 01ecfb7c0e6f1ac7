;; What a rule is to do, which is kept until Make is about to run its recipe.
;;
;; A *job* is the vector of the commands, and then pairs for its options and for each `target`. The
;; *key* of a job names the Make variables that hold it and its state.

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

;; Patterns for the words of a job that do not decide what it makes.
(define `unsigned
  &public
  "!. label!=% after!=% depfile!=!.")

;; The part of JOB that decides what it makes.
(define `(signature job)
  &public
  (filter-out (._. unsigned "record!=% sub-make!=% keep-times!=%") job))

;; The vector of the values that JOB has for NAME, without nils.
(define (job-values name job)
  &public
  (filter-out [nil] (filtersub (.. name "!=%") "%" job)))

;; True if JOB has the option NAME. It has no pair for one that is off.
(define `(job-has? name job)
  &public
  (findstring (.. " " name "!=1") job))

;; Patterns for the words of a job that are not commands.
(define `option-patterns
  &public
  (._. "label!=% after!=% depfile!=% phony!=% target!=%"
       "record!=% untracked!=% sub-make!=% keep-times!=%"))

(define `(job-commands job)
  &public
  (filter-out (._. [nil] option-patterns) job))

;; Each command and each of its targets adds to the recipe, and Make puts that on its stack.
(define (check-size targets commands)
  &public
  (cond ((word 10000 commands) (error "rule: there must be fewer than 10,000 commands"))
        ((and commands (word 10000 targets))
         (error "rule: commands must make fewer than 10,000 targets"))))
