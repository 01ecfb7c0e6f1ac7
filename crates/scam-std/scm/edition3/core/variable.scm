;; Changing the variables of a Makefile.

;; Add TEXT to the end of the Make variable NAME, as `+=` does, and return nil. The variable keeps
;; its flavour, so a recursive one still follows the variables that it names, where `set` would fix
;; its value. TEXT itself is never expanded. A space goes before it, unless the variable is empty.
;;
;; A variable that is not defined becomes recursive, and one from the command line is left as it is.
;;
;;     (append-native "CFLAGS" "-DPRICE=$5")
(define (append-native name text)
  &added
  (define `(added-to-old text)
    (.. (native-value name) (if (native-value name) " ") text))

  (cond ((not text) nil)
        ((filter "simple" (native-flavor name)) (set-native name (added-to-old text)))
        (else (set-native-fn name (added-to-old (subst "$" "$$" text))))))
