;; Defining a rule of any kind: with awkward names, several targets, any options, or late commands.

(require "core")
(require "../core/long.scm")
(require "../io/buffer.scm")
(require "../io/flags.scm")
(require "deferred.scm")
(require "job.scm")
(require "names.scm")
(require "options.scm")
(require "recipe.scm")
(require "record.scm")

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

;;; Recipes

;; Give TARGET its prerequisites and a RECIPE. Make lists those of the rule with the recipe first,
;; which is how a LATE? job finds its own.
(define (add-recipe-rule target prerequisites after recipe late?)
  (define `(add prerequisites after)
    (add-rule (spell-targets target) (.. (spell-prerequisites prerequisites after) " ;" recipe)))

  (cond ((not (too-many-for-a-line? (._. prerequisites after))) (add prerequisites after))
        (late? (add prerequisites nil)
               (add-prerequisites target nil after))
        (else (add (firstword prerequisites) nil)
              (add-prerequisites target (rest prerequisites) after))))

;; Before 4.3, Make has no rule that makes several targets at once. So the first of TARGETS has the
;; recipe, and each of the others waits for the one before it. FLAG goes before each recipe.
(define (add-recipes targets prerequisites after key function flag)
  (define `(add-recipe target prerequisites after function)
    (add-recipe-rule target prerequisites after (.. flag (calling function key))
                     (native-value (function-variable key))))

  (add-recipe (firstword targets) prerequisites after function)
  (if (word 2 targets)
      (foreach (pair (join (addsuffix "!_" (butlast targets)) (rest targets)))
        (define `previous (word 1 (subst "!_" " " pair)))
        (define `target (word 2 (subst "!_" " " pair)))
        (add-recipe target (._. previous prerequisites) nil (native-name further-job-recipe)))))

;;; Records

;; Return the name of the record of the job KEY. Two jobs with one record would undo each other's.
(define (claim-record key job)
  (let ((record (job-values "record" job)))
    (define `owner (.. "^rule.owner." (abspath record)))

    (cond ((not record) (record-name (patsubst "%/" "%" (firstword (job-values "target" job)))))
          ((and (native-value owner) (not (eq? (native-value owner) key)))
           (error (.. "rule: '" (promote record) "' is the record of another rule")))
          (else (set-native owner key record)))))

;; Make would make a record again before all else, as it does whatever it includes. So the stamp
;; spells its name in another way.
(define (stamp-name record)
  (if (filter "/%" record)
      (.. "/." record)
      (.. [(abspath ".")] "/" record)))

(define (add-witness key target record)
  (let ((witness (.. "/." (stamp-name record))))
    (add-recipes witness nil nil key (native-name witness-recipe) nil)
    (add-prerequisites target nil witness)))

;;; The kinds of job

;; Define the rules for a JOB that Make can judge while it reads. FUNCTION gives its recipe.
(define (add-judged-job key job targets prerequisites after function)
  (define `tracked? (not (or (job-has? "phony" job) (job-has? "untracked" job))))

  (add-recipes targets prerequisites after key function nil)
  (if tracked?
      (let ((record (claim-record key job)))
        (check-record (spell-targets (firstword targets)) (signature job) (spell-included record)
                      (spell-targets record))))
  ;; A missing target is made by way of the first, so that nothing reads that one meanwhile. All
  ;; are forced, since one that is a link keeps its time, and Make would not look at the next.
  (if (and (word 2 targets)
           (not (job-has? "phony" job))
           (or (and tracked? (not (was-recorded? (signature job)))) (any-missing? (rest targets))))
      (force (spell-targets targets))))

;; Define the rules for a JOB whose recipe decides whether it is out of date.
(define (add-asked-job key job targets prerequisites after late?)
  (let ((record (claim-record key job)))
    (let ((stamp (if (job-has? "keep-times" job) (stamp-name record))))
      (define `dry?
        (and dry-run? (not late?) (not (make-option? "B"))
             (was-recorded? (signature job)) (not (any-missing? targets))))

      (declare-ask)
      ;; Until there is a rule, one from the record could become the default goal.
      (add-rule (spell-targets (firstword targets)) nil)
      (set-native (last-variable key)
                  (read-record (spell-targets (._. (firstword targets) stamp))
                               (spell-included record) (spell-targets record)))
      (if dry?
          (add-recipes targets prerequisites (._. after stamp) key
                       (native-name asked-dry-recipe) "+")
          (add-recipes targets prerequisites (._. after stamp) key (native-name asked-recipe) nil))
      (if stamp
          (add-recipes stamp prerequisites nil key (native-name stamp-recipe) nil))
      (if restarted-all? (add-witness key (firstword targets) record))
      (add-rule (spell-targets (._. targets stamp)) ask))))

;; Define the rules for JOB. If it is late, FUNCTION gives its commands.
(define (add-job job targets prerequisites after function)
  (let ((key (job-key (firstword targets))))
    (set-native (job-variable key) job)
    (when function
      (set-native (function-variable key) function)
      (set-native (needs-variable key) prerequisites))
    (if (or (job-has? "keep-times" job)
            (and function (not (job-has? "phony" job)) (not (job-has? "untracked" job))))
        (add-asked-job key job targets prerequisites after function)
        (add-judged-job key job targets prerequisites after
                        (if function (native-name late-recipe) (native-name job-recipe))))))

;;; Any rule

;; The buffer to which rules go in place of Make, if there is one.
(define *listing* &public nil)

;; Call THUNK, and return the vector of the rules that it would have defined.
(define (list-rules thunk)
  &public
  (let-global ((*listing* (.. (or *listing* "^rule.listed") ".")))
    ;; An error may have cut the last use of this buffer short.
    (buffer-take *listing*)
    (thunk)
    (buffer-take *listing*)))

(define (add-any-rule targets prerequisites commands options function)
  (let ((after (dict-get "after" options)))
    (offer-as-default-goal (firstword targets))
    (if (or commands function)
        (add-job (._. commands (job-options options) (addprefix "target!=" targets))
                 targets prerequisites after function)
        (add-prerequisites targets prerequisites after))
    (if (option "phony" options)
        (add-prerequisites ".PHONY" targets nil))))

;; Define a rule of any kind. It has COMMANDS, or else a FUNCTION that gives them. Return nil.
(define (any-rule targets prerequisites commands options ?function)
  &public
  (let ((distinct (uniq targets))
        (steps (not-matching [nil] commands)))
    (check-rule distinct prerequisites (or steps (if function 1)) options)
    (if *listing*
        (buffer-add *listing* [{targets: targets,
                                prerequisites: prerequisites,
                                commands: (if function (function targets prerequisites) commands),
                                options: options}])
        (add-any-rule distinct prerequisites steps options function)))
  nil)
