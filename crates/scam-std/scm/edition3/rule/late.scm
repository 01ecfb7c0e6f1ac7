;; `late-rule`, for a rule that is not known.

(require "core")
(require "call.scm")
(require "deferred.scm")
(require "general.scm")
(require "known.scm")
(require "names.scm")
(require "plain.scm")

;; True unless a late rule is of the usual kind, given that its options must match PATTERNS.
(define `(unusual-late-rule? patterns targets prerequisites options)
  (or *listing*
      (unusual-parts? patterns (several-if-with " " targets) nil options)
      (not (firstword prerequisites))
      (needs-spelling? (._. targets prerequisites))))

;; True if even a usual late rule cannot be a bare one. Make drops a leading `./` from the name by
;; which the recipe of that finds its job.
(define `(cannot-be-bare? target)
  (.. (filter "./%" target) restarted-all?))

(define (less-plain-late-rule targets prerequisites function options)
  (define `after (dict-get "after" options))

  (cond ((or (unusual-late-rule? common-options targets prerequisites options)
             (needs-spelling? after))
         (any-rule targets prerequisites nil options function))
        ((cannot-be-bare? targets)
         (note-head targets (call-head "late" targets prerequisites options))
         (any-rule targets prerequisites nil options function))
        (else (define-bare-late-rule targets)
              (add-rule targets (._. "|" after)))))

;; Define a late rule, and return nil.
(define (unknown-late-rule targets prerequisites function options)
  &public
  (if (.. (unusual-late-rule? bare-options targets prerequisites options)
          (cannot-be-bare? targets))
      (pass-on-to (native-name less-plain-late-rule) targets prerequisites function options)
      (define-bare-late-rule targets)))
