(require "core")
(require "packages.scm")

;; The names of the WANTED packages, each written NAME@VERSION, that are not INSTALLED.
(define (outdated wanted installed)
  &public
  (for (package (vec-subtract wanted installed))
    (package-name package)))
