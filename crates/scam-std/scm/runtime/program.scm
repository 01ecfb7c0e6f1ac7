;; The start and end of a program, in both editions. The linker writes the calls of these.

(require "base.scm")
(require "undo.scm")

;; Calls the function of this Make name if the program has it. Naming it by a string leaves it out
;; of programs that never use the feature that it serves.
(define `(call-if-linked name)
  (native-call name))

;; The command-line arguments. The launcher passes each in a variable of its own, so that nothing
;; can expand them.
(define argv
  (if (native-bound? "SCAM_ARGS")
      (native-value "SCAM_ARGS")
      (foreach (name (sort (filter "SCAM_ARG1%" (native-var ".VARIABLES"))))
        (demote (native-value name)))))

;; What `main` returned.
(define result nil)

(define (non-digits text)
  (subst 0 "" 1 "" 2 "" 3 "" 4 "" 5 "" 6 "" 7 "" 8 "" 9 "" text))

;; A failed check that lets the program go on sets `^failed`.
(define `(or-failed status)
  (or (if (subst 0 "" "-" "" status) status) (native-value "^failed") 0))

;;; Edition 3

(define exit-functions nil)

;; Registers FUNCTION to be called, with no arguments, when the program ends without an error. The
;; newest runs first. With UNIQUE true, an equal function is not registered twice.
(define (at-exit function ?unique) &public &opaque
  (if (and unique (findstring (._. "" [function] "") (._. "" exit-functions "")))
      nil
      (set exit-functions (._. [function] exit-functions))))

(define (run-exit-functions)
  (for (function exit-functions)
    (function)))

;; `main` may trace itself. Make 3.81 frees the text of a running function that is assigned, so it
;; is given a copy.
(define (run-main name)
  (set result (if (filter "simple 3.%" (._. (native-flavor name) (native-value "MAKE_VERSION")))
                  ((native-value name) argv)
                  (native-call name argv)))
  (if (or (subst "-" "" (non-digits result))
          (filter "-" result)
          (findstring "-" (patsubst "-%" "%" result)))
      (error (.. "main returned '" result "': end it with nil or an integer"))))

;; Gives the exit status, which the launcher takes modulo 256.
(define (finish)
  (call-if-linked "^run-exit-functions")
  (call-if-linked "^trace-report")
  (or-failed result))

;;; Edition 1

;; The name of the module that is being loaded; nil when none is.
(define *file* &public nil)

;; Those that are waiting for it.
(define requirers nil)

(define `(hooks-variable event)
  (.. "^hooks." event))

;; Adds the function whose global name is NAME to the hooks of EVENT, which may be any word. The
;; `load` hooks run after each module is loaded, and the `exit` hooks when the program ends.
(define (add-hook event name) &public &opaque
  (set-native (hooks-variable event) (._. (native-value (hooks-variable event)) name)))

;; Calls the hooks of EVENT, oldest first, and gives their results joined by spaces.
(define (run-hooks event) &public
  (foreach (name (native-value (hooks-variable event)))
    (native-call name)))

(define `(debugging? letters)
  (findstring letters (native-value "SCAM_DEBUG")))

(define (enter file)
  (if (debugging? "R") (print "require: " file))
  (protect (native-name requirers))
  (protect (native-name *file*))
  (set requirers (._. [*file*] requirers))
  (set *file* file))

(define (leave)
  (if (debugging? "Rx") (print "exited: " *file*))
  (set *file* (first requirers))
  (set requirers (rest requirers))
  (unprotect)
  (unprotect)
  ;; A library runs this too, where calling what is not defined would draw a warning.
  (if (native-value "^trace1-loaded") (call-if-linked "^trace1-loaded"))
  (run-hooks "load")
  nil)

(define (run-main1 name)
  (if (filter "recursive.file" (.. (native-flavor name) "." (native-origin name)))
      (set result (native-strip (native-call name argv)))))

;; A list of 255 words tells whether a number is in range.
(define (finish1)
  (call-if-linked "^trace1-report")
  (run-hooks "exit")
  (call-if-linked "^run-exit-functions")
  (if (and (subst 0 "" result)
           (or (non-digits result)
               (not (word result (foreach (_ "x x x x x x x x x x x x x x x x x")
                                   "x x x x x x x x x x x x x x x")))))
      (error (.. "main returned '" result "', which is not a status from 0 to 255")))
  (or-failed result))
