;; Words that are never given twice, to name variables by. This part serves the library itself:
;; `core` does not export it.

;; How many words have been given, as tallies of the hundreds and of the rest. They are only
;; declared, so that a second library in the same Makefile does not set them back.
(declare hundreds)
(declare ones)

(define `hundreds-so-far (native-value (native-name hundreds)))
(define `ones-so-far (native-value (native-name ones)))

;; Return a word such as `0.12.`, which is not the start of any other that this returns.
(define (fresh-word)
  &public
  (if (word 99 ones-so-far)
      (set hundreds (._. hundreds-so-far "x") (set ones nil))
      (set ones (._. ones-so-far "x")))
  (.. (words hundreds-so-far) "." (words ones) "."))
