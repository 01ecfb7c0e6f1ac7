;; Reading a count that comes from a Makefile. This part serves the library itself: `core` does not
;; export it.

(require "digits.scm")

;; Return TEXT without the blanks around it. It is a fatal error, in the name of the function
;; CALLER, if that is not a run of digits.
(define (read-count caller text)
  &public
  (or (if (not (non-digits (native-strip text))) (native-strip text))
      (error (.. caller ": '" text "' is not a whole number"))))
