;; Writing function values as Make text. This part serves the library itself: `core` does not
;; export it.

;; Return Make text that expands to TEXT, and that can stand as an argument of a Make function.
(define (quote-text text)
  &public
  ;; Make drops white space before a first argument, unless an empty expansion comes first.
  (.. (if (subst (native-strip text) "" text) "$(if ,,)")
      (subst "$" "$`" "(" "$[" ")" "$]" "," "$&" text)))

;; Return Make text that calls the function whose native name is NAME. ARGS is Make text, with
;; commas between the arguments.
(define `(call-text name args)
  &public
  (.. "$(call " name "," args ")"))
