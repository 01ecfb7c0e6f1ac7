;; Defining a rule of any kind: with awkward names, several targets, or no file to make.

(require "core")
(require "../core/long.scm")
(require "names.scm")
(require "recipe.scm")
(require "record.scm")

(define (check-options options)
  (let ((unknown (not-matching "phony!=% after!=% depfile!=% label!=%" options)))
    (if unknown
        (error (.. "rule: '" (dict-key unknown) "' is not an option; "
                   "there are phony, after, depfile and label")))))

;; Each command and each of its targets adds to the recipe, and Make puts that on its stack.
(define (check-size targets commands)
  (cond ((word 10000 commands) (error "rule: there must be fewer than 10,000 commands"))
        ((and commands (word 10000 targets))
         (error "rule: commands must make fewer than 10,000 targets"))))

;; Make passes over a name with a `%` when it looks for the default goal. And a program, which has
;; a `^finish`, writes its default goal in a rule as it stands, so an awkward one needs a stand-in.
(define (offer-as-default-goal target)
  &public
  (define `stand-in "^rule.goal")

  (cond ((native-value ".DEFAULT_GOAL") nil)
        ((and (native-bound? "^finish") (or (findstring "!" target) (awkward? target)))
         (add-rule ".PHONY" stand-in)
         (add-rule stand-in (spell-prerequisites target nil)))
        ((findstring "%" target) (set-native ".DEFAULT_GOAL" (promote target)))))

;; Before 4.3, Make has no rule that makes several targets at once. So the first of TARGETS has the
;; recipe, and each of the others waits for the one before it.
(define (add-further-targets targets prerequisites key)
  (foreach (pair (join (addsuffix "!_" (butlast targets)) (rest targets)))
    (define `previous (word 1 (subst "!_" " " pair)))
    (define `target (word 2 (subst "!_" " " pair)))
    (add-rule (spell-targets target) (spell-prerequisites (._. previous prerequisites) nil))
    (add-rule (spell-targets target) (further-recipe-text key))))

;; Define the rule that runs JOB. RIGHT is what follows the colon of its first target.
(define (job-rule targets prerequisites right job phony?)
  (let ((target (spell-targets (firstword targets)))
        (key (job-key (firstword targets)))
        (record (record-name (patsubst "%/" "%" (firstword targets)))))
    (set-native (job-variable key) job)
    (add-rule target right)
    (add-rule target (recipe-text key))
    (add-further-targets targets prerequisites key)
    (when (not phony?)
      (check-record target (signature job) (spell-included record) (spell-targets record))
      ;; A missing target is made by way of the first, so that nothing reads that one meanwhile. All
      ;; are forced, since one that is a link keeps its time, and Make would not look at the next.
      (if (and (word 2 targets)
               (or (not (was-recorded? (signature job)))
                   (strip (foreach (further (rest targets)) (not (exists? further))))))
          (force (spell-targets targets))))))

;; Define a rule of any kind.
(define (general-rule targets prerequisites commands options)
  &public
  (check-options options)
  (let ((targets (uniq targets))
        (commands (not-matching [nil] commands))
        (after (dict-get "after" options))
        (phony? (dict-get "phony" options)))
    (define `right
      (spell-prerequisites prerequisites after))
    (define `job
      (._. commands (if phony? {phony: 1}) (filter "label!=%" options)
           (if phony? nil (filter "depfile!=%" options)) (addprefix "target!=" targets)))

    (if (not targets) (error "rule: there must be at least one target"))
    (check-size targets commands)
    (check-targets targets)
    (check-names (._. prerequisites after))
    (if commands
        (job-rule targets prerequisites right job phony?)
        (add-rule (spell-targets targets) right))
    (if phony?
        (add-rule ".PHONY" (spell-prerequisites targets nil)))))
