;; Defining the usual kind of rule: one file, plain names, some commands and the common options. A
;; project may have thousands, and defines them at every run of Make, so this does little. For one
;; that is known, `known.scm` does less still.

(require "call.scm")
(require "deferred.scm")
(require "job.scm")
(require "known.scm")
(require "names.scm")
(require "recipe.scm")
(require "record.scm")

;; Patterns for the options that a bare rule may have, and for those of any usual rule.
(define `bare-options &public "label!=% depfile!=%")
(define `common-options &public "label!=% depfile!=% after!=%")

;; True unless there is one of TARGETS, and OPTIONS match PATTERNS, and COMMANDS are not too many.
(define `(unusual-parts? patterns targets commands options)
  &public
  (or (word 10000 (._. commands options))
      (filter-out (._. "1!=" patterns) (.. (words targets) "!= " options))))

;; TARGETS, as several words if they hold PART.
(define `(several-if-with part targets)
  &public
  (subst part " . . " targets))

;; Make text, for a function whose parameters are the target, what follows its colon, its commands
;; and its options.
(define record-text
  (including record-name-reference (.. record-name-reference " : ;")))

;; Read the Make text BEFORE, then the record of TARGET, and then AFTER. That function has called
;; `look-at-record`, so there is mostly no need to include it.
(define `(around-record target before after)
  (native-eval (.. before (if (filter unseen-targets target) record-text record-contents) after)))

;; Only a call that may be known later is worth keeping.
(define `(noting kind)
  (if all-unknown? nil (noting-head kind)))

(define `(checking signature)
  (.. "ifneq (" recorded-reference "," signature ")\n"
      "$1 : $(" (native-name always) ")\n"
      "endif"))

(define `(defining key job)
  (.. (job-variable key) " := " job "\n"
      "$1 : $2 ;$(call " (native-name plain-recipe) ")\n"))

(define `bare-definition
  (defining "$(abspath $1)" "$3 $4 target!=$1"))

(define bare-rule-start
  (.. (noting "rule") bare-definition))

(define bare-rule-end
  (.. "\n" (checking (.. "$(filter-out " unsigned ",$3 $4) target!=$1"))))

;; Define a rule whose names need no spelling. It is a macro to spare a call, so the function that
;; it is in must have those four parameters.
(define `(define-bare-rule target)
  &public
  (around-record target bare-rule-start bare-rule-end))

(define bare-rule-text
  (.. bare-definition record-text bare-rule-end))

;; Likewise, for a caller that has not looked at the record.
(define (bare-rule _target _right _commands _options)
  &public
  (native-eval bare-rule-text))

(define bare-late-rule-start
  (.. (noting "late")
      (job-variable "$1") " := $4 target!=$1\n"
      (function-variable "$1") " := $3\n"
      (needs-variable "$1") " := $(words $2)\n"
      "$1 : $2 " ask " ;" (calling (native-name plain-late-recipe) "$@") "\n"))

(define bare-late-rule-end
  (.. "\n" (last-variable "$1") " := " recorded-reference))

;; Like `define-bare-rule`, for a late rule, with a function in place of the commands.
(define `(define-bare-late-rule target)
  &public
  (declare-ask)
  (around-record target bare-late-rule-start bare-late-rule-end))

(define spaced-rule-text
  (.. (defining "$3" "$4")
      (including "$5" "$5 : ;")
      (checking (.. "$(filter-out " unsigned ",$4)"))))

(define (add-spaced-rule target right key job record)
  (native-eval spaced-rule-text))

;; Like `define-bare-rule`, for names that may have spaces, but are not `awkward?`.
(define (spaced-rule target right commands options)
  &public
  (add-spaced-rule (spell-plain target) (spell-plain right) (plain-key target)
                   (._. commands options (.. "target!=" target))
                   (spell-plain (record-name target))))
