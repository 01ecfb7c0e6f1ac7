(require "rules.scm")

;; The folder for the objects of the program NAME.
(define (object-folder name)
  &public
  (.. "obj/" name))

;; Define the rules that build `bin/NAME` from SOURCES.
(define (program name sources)
  &public
  (let ((pattern (.. (object-folder name) "/%.o")))
    (add-rule (.. "bin/" name) (patsubst "%.c" pattern sources) "cc -o $@ $^")
    (add-rule pattern "%.c" (.. "cc -DAPP=" name " -c -o $@ $<"))))
