;; `late-rule`, when its names or options are not the plainest.

(require "core")
(require "general.scm")
(require "names.scm")
(require "plain.scm")

;; True unless a late rule can be a bare one, given that its options must match PATTERNS. Make drops
;; a leading `./` from the name by which the recipe of that finds its job.
(define `(unusual-late-rule? patterns targets prerequisites options)
  &public
  (or *listing*
      (unusual-parts? patterns (several-if-with "./" (several-if-with " " targets)) nil options)
      (not (firstword prerequisites))
      (needs-spelling? (._. targets prerequisites))))

(define (bare-late-rule _target _prerequisites _function _options)
  (define-bare-late-rule))

;; Define a late rule, and return nil.
(define (less-usual-late-rule targets prerequisites function options)
  &public
  (let ((after (dict-get "after" options)))
    (if (or (unusual-late-rule? "label!=% depfile!=% after!=%" targets prerequisites options)
            (needs-spelling? after))
        (any-rule targets prerequisites nil options function)
        (begin (bare-late-rule targets prerequisites function options)
               (add-rule targets (._. "|" after))))))
