;; Checking a rule, and reading its options.

(require "core")
(require "../core/long.scm")
(require "job.scm")
(require "names.scm")

(define `option-names
  "phony after depfile label record untracked sub-make keep-times")

;; Return the encoded value of the option NAME, or nil.
(define (option name options)
  &public
  (filter-out [nil] (firstword (filtersub (.. name "!=%") "%" options))))

(define (refuse-unknown-options options)
  (let ((unknown (not-matching (addsuffix "!=%" option-names) options)))
    (if unknown
        (error (.. "rule: '" (dict-key unknown) "' is not an option; there are "
                   (subst " " ", " (butlast option-names)) " and " (lastword option-names))))))

(define (check-record-options targets options)
  (if (option "untracked" options)
      (foreach (name "depfile record keep-times")
        (if (option name options)
            (error (.. "rule: '" name "' needs a record, so it cannot go with 'untracked'")))))
  (foreach (record (option "record" options))
    (check-targets record)
    (if (or (filter "%/" record) (findstring (._. nil record nil) (._. nil targets nil)))
        (error (.. "rule: the record '" (promote record) "' must be a file, and no target")))))

;; It is a fatal error if these do not make a rule.
(define (check-rule targets prerequisites commands options)
  &public
  (refuse-unknown-options options)
  (if (not (firstword targets)) (error "rule: there must be at least one target"))
  (check-size targets commands)
  (check-targets targets)
  (check-names (._. prerequisites (dict-get "after" options)))
  (if (or (findstring "record!=" options) (findstring "untracked!=" options))
      (check-record-options targets options)))

;; Return the pairs that a job has for OPTIONS, of which a phony one needs only some.
(define (job-options options)
  &public
  (define `(switches names)
    (foreach (name names)
      (if (and (findstring name options) (option name options)) (.. name "!=1"))))

  (._. (filter "label!=%" options) (switches "sub-make")
       (or (switches "phony")
           (._. (filter "depfile!=%" options) (addprefix "record!=" (option "record" options))
                (switches "untracked keep-times")))))
