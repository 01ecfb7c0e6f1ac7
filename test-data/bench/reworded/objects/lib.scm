(require "sources.scm")

;; The object file under DIR for SOURCE.
(define (object-of dir source)
  &public
  (.. dir "/" (basename source) (object-suffix source)))

;; The object file under DIR for each C or C++ file of SOURCES.
(define (objects dir sources)
  &public
  (for (source sources)
    (object-of dir source)))
