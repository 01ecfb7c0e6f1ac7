(define (add-rule target prerequisites command)
  &public
  (native-eval (.. target ": " prerequisites "\n\t" command "\n")))
