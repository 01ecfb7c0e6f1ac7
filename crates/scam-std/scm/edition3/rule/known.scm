;; Defining a *known* rule: one whose record has the very same call. Once a project has been built
;; nearly all its rules are, at every run of Make, so this does as little as it can.
;;
;; The macros here are for a function whose parameters are the target, its prerequisites, its
;; commands or their function, and its options.

(require "core")
(require "../io/flags.scm")
(require "call.scm")
(require "deferred.scm")
(require "job.scm")
(require "names.scm")
(require "recipe.scm")
(require "record.scm")

;; True if no rule is known in this run. A record must be looked at before Make reads it, which
;; takes `file`. And `scam plan` tells the rules of a record by the file that they are in.
(define all-unknown?
  &public
  (or planning (not can-read-files?)))

;; The text of the record that was looked at last.
(define record-contents &public nil)

;; A pattern for the targets whose records are not looked at. Make would stop at a file that it may
;; not read, and under an absolute name another user may have installed one.
(define unseen-targets
  &public
  (if all-unknown? "%" "/%"))

;; Make text for the contents of the record, if there is one. The `./` spoils an absolute name.
(define `record-reference
  (.. "$(and $(realpath ./" record-name-reference "),$(file <" record-name-reference "))"))

(define looking-text
  (if all-unknown?
      nil
      (.. (native-name record-contents) " := $(if $(word 2,$1),," record-reference ")")))

;; Set `record-contents`. Nothing has been checked yet, so the text must not be read as a makefile.
(define `look-at-record
  &public
  (native-eval looking-text))

;; True if that record has CALL, or a call that starts so, and there is no OBSTACLE.
(define `(known? call ?obstacle)
  &public
  (findstring (.. obstacle call) record-contents))

;; Call FUNCTION, a native name, on ARGUMENTS, which must be the present parameters. It sees them
;; where they are, which is far quicker than passing them.
(define `(pass-on-to function ..._arguments)
  &public
  (native-var function))

;;; What recipes call

(define (known-recipe target)
  (set-native (job-variable target) (known-job target (recorded-commands target)))
  (job-recipe target))

;; What the function of a late rule gave last.
(define late-commands nil)

(define (changed-known-recipe target commands)
  &opaque
  (check-size nil commands)
  (set-native (job-variable target) (known-job target commands))
  (if (or (subst ask "" (native-var "?"))
          (not (eq? (signature commands) (signature (recorded-commands target)))))
      (job-recipe target)))

;; `plain-late-recipe`, for a known rule. Its function runs on the arguments of this one. There is
;; nothing to do if the call ends with the same commands, and only `ask` is newer.
(define (known-late-recipe target _found)
  (native-eval (.. (native-name late-commands) " := $(call if,,,$(" (function-variable "$1") "))"))
  (if (not (findstring (.. "!|" (call-end late-commands) (native-var "?") "|")
                       (.. (native-value (call-variable target)) ask "|")))
      (changed-known-recipe target late-commands)))

;;; Definitions

;; The lines of the record, with the signature as a comment.
(define `record-lines
  (.. "\n#" record-contents))

;; The end of a rule whose recipe calls FUNCTION. Braces, unlike parentheses, need no escape here.
(define `(with-recipe function arguments)
  (.. " ;${call " function "," arguments "}" record-lines))

;; Define the rule that is `known?`, and then those of its record.
(define `(define-known-rule target)
  &public
  (native-eval (.. "$1 : $2" (with-recipe (native-name known-recipe) target))))

(define `(define-known-late-rule target prerequisites)
  &public
  (define `found
    (.. "${subst !,!1,${wordlist 1," (words prerequisites) ",$+}}"))

  (native-eval (.. (function-variable "$1") " := $3\n$1 : $2 " ask
                   (with-recipe (native-name known-late-recipe) (.. target "," found)))))

(define (add-order target options)
  &opaque
  (add-rule target (._. "|" (dict-get "after" options))))

;; Give the TARGET of a known rule the order-only prerequisites of its OPTIONS.
(define `(order-known target options)
  &public
  (if (findstring "after!=" options) (add-order target options)))
