;; Choosing among the installed versions of an SDK.

(require "core")
(require "version")

;; Return the latest of VERSIONS that meets REQUIREMENT, such as `>=1.2, <2`.
(define (choose-sdk requirement versions)
  &public
  (or (last (version-sort (select-vec (lambda (v) (version-matches? requirement v)) versions)))
      (error (.. "none of the SDKs " versions " is " requirement))))
