;; Defining the usual kind of rule: one file, plain names and some commands. A project may have
;; thousands, and defines them at every run of Make, so this does as little as it can.

(require "names.scm")
(require "recipe.scm")
(require "record.scm")

;; Return true if a rule is not of the usual kind. NAMES are all that it mentions.
(define (unusual? targets names commands options)
  &public
  (or (filter-out 1 (words targets))
      (word 10000 (._. commands options))
      (filter-out "label!=% depfile!=% after!=%" options)
      (not (filter-out [nil] commands))
      (awkward? names)))

;; What follows the colon, for the vectors PREREQUISITES and AFTER.
(define `(plain-prerequisites prerequisites after)
  &public
  (spell-plain (.. prerequisites " | " after)))

;; The job that makes TARGET.
(define `(plain-job target commands options)
  &public
  (._. commands options (addprefix "target!=" target)))

(define rule-text
  (.. (job-variable "$3") " := $4\n"
      "$1 : $2 ;$(call " (native-name plain-recipe) ")"))

(define (add-plain-rule target prerequisites key job record)
  (native-eval rule-text)
  (check-record target (signature job) record record))

;; Define the rule that makes TARGET by JOB. PREREQUISITES is from `plain-prerequisites`.
(define (plain-rule target prerequisites job)
  &public
  (add-plain-rule (spell-plain target) prerequisites (plain-key target) job
                  (spell-plain (record-name target))))
