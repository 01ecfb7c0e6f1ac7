;; Make's rules as data, so that nobody counts dollar signs.
;;
;;     (define (compile source object)
;;       &public
;;       (rule [object] [source]
;;             [(command "cc" "-MMD" "-MF" (.. object ".d") "-c" "-o" object source)]
;;             {depfile: (.. object ".d"), label: (.. "CC " source)}))
;;
;; Such a rule takes names with spaces, makes its own folder, leaves no half-written target, and
;; runs again when its command changes. It mixes freely with a Makefile's own rules.

(require "rule/call.scm")
(require "rule/command.scm")
(require "rule/command.scm" &export command command-line)
(require "rule/deferred.scm")
(require "rule/eager.scm" &export (rule eager-rule) (pattern-rule rule-for-each))
(require "rule/general.scm")
(require "rule/known.scm")
(require "rule/late.scm")

;; Like `rule`, but the commands follow Make's variables. `(FN TARGETS PREREQUISITES)` gives their
;; vector when Make comes to the target. So it sees later assignments and those for a target, and it
;; gets the prerequisites where `VPATH` or `vpath` has found them. Return nil.
;;
;; The target is still made again when the commands change. To know that, FN is called in every run
;; that needs the target, so it should start no process, and it cannot define rules. `make -n` and
;; `make -q` count what depends on the target as out of date.
;;
;;     (late-rule ["main.o"] ["main.c"]
;;                (lambda ([object] [source])
;;                  [(._. (native-var "CC") (native-var "CFLAGS")
;;                        (command "-c" "-o" object source))]))
(define (late-rule targets prerequisites fn ?options)
  &added &void (&takes paths paths function dictionary)
  look-at-record
  (if (known? (call-head "late" targets prerequisites options) (.. *listing* needs-preparing?))
      (.. (define-known-late-rule targets prerequisites) (order-known targets options))
      (pass-on-to (native-name unknown-late-rule) targets prerequisites fn options)))

;; Define a rule that makes the file TARGET hold exactly TEXT, of any length, and return nil. The
;; file is written when the build needs it, and only if it is missing or TEXT has changed. Nothing
;; is shown but a `label`. OPTIONS are those of `rule`.
;;
;;     (file-rule "build/version.h" "#define VERSION 3\n")
(define (file-rule target text ?options)
  &added &void (&takes path output dictionary)
  (rule [target] [] [(.. "@" (command "printf" "%s" text) " >" (arguments [target]))] options))

;; Call THUNK, and return the rules that it would have defined, without defining them. That is how a
;; test looks at rules. They are a vector of dictionaries with the keys `targets`, `prerequisites`,
;; `commands` and `options`. The function of a `late-rule` is called at once.
;;
;;     (for ({targets: [target]} (recorded-rules (lambda () (file-rule "a.h" "1"))))
;;       target)  ; ["a.h"]
(define (recorded-rules thunk)
  &added
  (list-rules thunk))
