;; `rule` and `pattern-rule`. Released libraries have functions of those names that know fewer
;; options, and would replace these in a Makefile that includes both. Hence the other names here.

(require "core")
(require "call.scm")
(require "general.scm")
(require "known.scm")
(require "names.scm")
(require "plain.scm")

(define `(option-after options)
  (if (findstring "after!=" options) (dict-get "after" options)))

;; True if a rule is not of the usual kind, whatever its names are. Its options must match PATTERNS.
(define `(unusual-rule? patterns targets commands options)
  (or *listing*
      (unusual-parts? patterns targets commands options)
      (not (subst [nil] "" (firstword commands)))))

(define `(many-with-spaces? names)
  (and (too-many-for-a-line? names) (findstring "!" names)))

(define (less-usual-rule targets prerequisites commands options)
  (if (unusual-rule? common-options targets commands options)
      (any-rule targets prerequisites commands options)
      (let ((after (option-after options)))
        (cond ((or (awkward? (._. targets prerequisites after))
                   (many-with-spaces? (._. prerequisites after)))
               (any-rule targets prerequisites commands options))
              (else (or (native-value ".DEFAULT_GOAL") (offer-as-default-goal targets))
                    (if (not (findstring "!" (.. targets prerequisites after)))
                        (note-head targets (call-head "rule" targets prerequisites options)))
                    (spaced-rule (strip targets) (._. prerequisites "|" after) commands options)))))
  nil)

(define (unknown-rule targets prerequisites commands options)
  ;; A blank beside the one target would get into the name of its record.
  (if (.. (unusual-rule? bare-options (several-if-with " " targets) commands options)
          (needs-spelling? (._. targets prerequisites)))
      (less-usual-rule targets prerequisites commands options)
      (define-bare-rule targets)))

;; Define a rule that makes the vector TARGETS from the vector PREREQUISITES by the vector COMMANDS,
;; and return nil. Call it while the Makefile is being read, or from a program.
;;
;; **Names** are literal. It is a fatal error if Make cannot express one: it is empty, has a line
;; end, ends in `)`, is a special target such as `.PHONY`, or starts with a home folder's `~`; it
;; has a backslash at its end, before a blank or one of `:%;|`, or together with one of `*?[`; or it
;; is a target that has both `%` and one of `*?[`. On Make 3.81, a folder with `*`, `?` or `[...]`
;; in its name must exist already. After `.SECONDEXPANSION:`, Make expands a `$` in a prerequisite
;; all the same.
;;
;; **Each command** is shell text, of any length and any number of lines, that Make does not expand.
;; It is shown as it runs, unless it starts with `@` or Make has `-s`; a leading `-` or `+` has no
;; meaning. It runs in the Makefile's `SHELL` if that is a POSIX shell, and otherwise in `/bin/sh`.
;; A nil command is skipped, and with none at all the rule only adds prerequisites. There must be
;; fewer than 10,000 commands, and they must make fewer than 10,000 targets.
;;
;; One run of the commands makes all the TARGETS, which then get the same time. One that is a link
;; keeps the time of its file, so it stays out of date while that is older than a prerequisite. The
;; targets' folders are made first. If a command fails, the targets whose times have changed are
;; deleted, and the others are left, out of date. Under `make -i` the later commands still run, but
;; nothing is recorded.
;;
;; **A target is made again when its commands have changed**, or when their last run did not finish.
;; After they succeed they are recorded beside the first target, in `.NAME.rule`. So `make -n` and
;; `make -q` write nothing, and a build with nothing to do starts no process.
;;
;; | option | meaning |
;; | --- | --- |
;; | `phony: 1` | The targets are not files, and nothing is recorded. |
;; | `after: VEC` | Order-only prerequisites: made first, but no reason to run the commands. |
;; | `depfile: NAME` | The commands list further prerequisites in this file, as `cc -MMD` does. |
;; | `label: TEXT` | Printed in place of the commands, unless the Make variable `V` is `1`. |
;; | `record: NAME` | The record goes in this file, which no other rule may use. |
;; | `untracked: 1` | Nothing is recorded, so only times count, as an installed file needs. |
;; | `sub-make: 1` | The commands run Make. They get its job server, and run under `-n` and `-q`. |
;; | `keep-times: 1` | The commands may leave a target as it is, and then what needs it is spared. |
;;
;; With `keep-times`, the prerequisites are compared with the record, so the commands do not run
;; again for the same cause. One that only another rule gives the target is compared with the
;; target. `make -n` supposes that the commands will leave the targets alone, unless they have
;; changed or a target is missing. `untracked` cannot go with `depfile`, `record` or `keep-times`.
;;
;; A depfile is read as gcc, clang and rustc write it, and only its rules for the TARGETS count. If
;; it has none for them, all its rules do. The target is out of date while a name that is listed is
;; one that Make cannot express, or is that of no file, such as the `NAME.c++m` by which g++ means
;; an imported module. So `-MP` is not needed.
;;
;;     (rule ["parser.c" "parser.h"] ["parser.y"]
;;           [(command "bison" "-d" "-o" "parser.c" "parser.y")]
;;           {label: "BISON parser.y"})
(define (eager-rule targets prerequisites commands ?options)
  &public &void (&takes paths paths commands dictionary)
  look-at-record
  (if (known? (.. (call-head "rule" targets prerequisites options) (call-end commands)) *listing*)
      (.. (define-known-rule targets) (order-known targets options))
      (pass-on-to (native-name unknown-rule) targets prerequisites commands options)))

;;; Many rules at once

(define `mark "<stem>")

(define (rule-with-stem stem targets prerequisites commands options after)
  (define `(with-stem text)
    (subst mark stem text))

  ;; The vector AFTER is encoded once more in OPTIONS.
  (eager-rule (with-stem targets) (with-stem prerequisites)
              (subst mark (subst "'" "'\\''" stem) commands)
              (if after
                  (dict-set "after" (with-stem after) (with-stem options))
                  (with-stem options))))

;; Define a `rule` for each element of the vector STEMS, which takes the place of `<stem>` in the
;; other arguments. Return nil. For many files this is much quicker than a loop.
;;
;; In a command, `<stem>` must stand inside single quotes, which is where `command` puts it.
;;
;;     (pattern-rule ["main" "my util"] ["build/<stem>.o"] ["<stem>.c"]
;;                   [(command "cc" "-c" "-o" "build/<stem>.o" "<stem>.c")]
;;                   {label: "CC <stem>.c"})
(define (rule-for-each stems targets prerequisites commands ?options)
  &public &void (&takes vector paths paths commands dictionary)
  (let ((after (option-after options)))
    (define `names (._. targets prerequisites after stems))
    (define `(for-each-stem define-one)
      (let ((target (strip targets))
            (right (._. prerequisites (if after "|") after)))
        (foreach (stem (firstword stems))
          (offer-as-default-goal (subst mark stem target)))
        (foreach (stem stems)
          (define-one (subst mark stem target) (subst mark stem right) (subst mark stem commands)
                      (subst mark stem options)))))

    (cond ((or (unusual-rule? common-options targets commands options)
               (awkward? names)
               (many-with-spaces? (._. prerequisites after))
               (findstring "'" stems))
           (foreach (stem stems)
             (rule-with-stem (subst [nil] "" stem) targets prerequisites commands options after)))
          ((findstring "!" names) (for-each-stem spaced-rule))
          (else (for-each-stem bare-rule))))
  nil)
