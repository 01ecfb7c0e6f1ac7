;; Names for the files of a release.

(require "triple.scm")

;; The archive that holds VERSION of the program NAME, built for TRIPLE.
(define (archive-name name version triple)
  &public
  (.. name "-" version "-" (platform triple) ".tar.gz"))
