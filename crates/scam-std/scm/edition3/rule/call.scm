;; The call that wrote a record, by which a later run knows the rule.
;;
;; Most of what it costs to define a rule goes on checking its names and options, and on `include`.
;; So the record of a rule that has passed for the usual kind ends with the call itself:
;;
;;     ^rule.call.out/a.o = !<rule out/a.o!|a.c!|depfile!=out/a.d!|cc!0-MMD!0-c!0a.c!>
;;
;; The same call needs no check again, and its commands are those that last succeeded. What comes
;; before the commands is its *head*. No encoded text has the codes that part the fields.

(require "core")
(require "../files/glob.scm")
(require "job.scm")

;; KIND is a word for the function that was called.
(define `(call-head kind target prerequisites options)
  &public
  (.. "!<" kind " " target "!|" prerequisites "!|" options "!|"))

(define `(call-end commands)
  &public
  (.. commands "!>"))

;; What the record of TARGET sets.
(define `(call-variable target)
  &public
  (.. "^rule.call." target))

;;; Writing

(define `(head-variable target)
  (.. "^rule.head." target))

;; Have the record of TARGET keep the call with this HEAD. Its names must need no spelling.
(define `(note-head target head)
  &public
  (set-native (head-variable target) head))

;; Make text that does so, for a function whose parameters are those of `rule`.
(define `(noting-head kind)
  &public
  (.. (head-variable "$1") " := " (call-head kind "$1" "$2" "$4") "\n"))

;; True if TEXT can be the value in a line of a makefile, as it is.
(define `(fits-a-line? text)
  (not (or (findstring "#" text) (word 2 (native-strip (subst " " "" text))))))

;; True if TARGET is its own key, and can stand inside `${...}` as well.
(define `(fits-a-recipe? target)
  (eq? (job-key (subst "{" "" "}" "" target)) target))

;; Return the vector of the lines that keep the call, for the record of JOB: one, or none. A long
;; call would take longer to read than to check.
(define (call-lines job)
  &public
  (foreach (target (job-values "target" job))
    (let ((head (native-value (head-variable target)))
          (commands (filter-out option-patterns job)))
      (if (and head (fits-a-line? (.. head commands)) (fits-a-recipe? target)
               (not (longer-than-a-path? [(.. head commands)])))
          [(.. (call-variable "$1") " = " head (call-end commands))]))))

;;; Reading

(define `(call-fields target)
  (split "!|" (subst "!>" "" (native-value (call-variable target)))))

;; The commands of the call that the record of TARGET has.
(define `(recorded-commands target)
  &public
  (nth 4 (call-fields target)))

;; Return the job that runs COMMANDS for the call that the record of TARGET has, and have the next
;; record keep that call too.
(define (known-job target commands)
  &public
  (let ((fields (call-fields target)))
    (note-head target (.. (concat-vec (wordlist 1 3 fields) "!|") "!|"))
    (._. commands (nth 3 fields) (.. "target!=" target))))
