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

(require "core")
(require "rule/command.scm" &export command command-line)
(require "rule/general.scm")
(require "rule/names.scm")
(require "rule/plain.scm")

(define (define-rule targets prerequisites commands options after)
  (or (native-value ".DEFAULT_GOAL")
      (offer-as-default-goal (firstword targets)))
  (if (unusual? targets (._. targets prerequisites after) commands options)
      (general-rule targets prerequisites commands options)
      (plain-rule targets (plain-prerequisites prerequisites after)
                  (plain-job targets commands options))))

(define `(option-after options)
  (if (findstring "after!=" options) (dict-get "after" options)))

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
;;
;; A depfile is read as gcc, clang and rustc write it, and only its rules for the TARGETS count. If
;; it has none for them, all its rules do. The target is out of date while a name that is listed is
;; one that Make cannot express, or is that of no file, such as the `NAME.c++m` by which g++ means
;; an imported module. So `-MP` is not needed.
;;
;;     (rule ["parser.c" "parser.h"] ["parser.y"]
;;           [(command "bison" "-d" "-o" "parser.c" "parser.y")]
;;           {label: "BISON parser.y"})
(define (rule targets prerequisites commands ?options)
  &public
  (define-rule targets prerequisites commands options (option-after options))
  nil)

;;; Many rules at once

(define `mark "<stem>")

(define (rule-for-stem stem targets prerequisites commands options after)
  (define `(with-stem text)
    (subst mark stem text))

  (rule (with-stem targets) (with-stem prerequisites)
        (subst mark (subst "'" "'\\''" stem) commands)
        (._. {after: (with-stem after)} (with-stem options))))

;; Define a `rule` for each element of the vector STEMS, which takes the place of `<stem>` in the
;; other arguments. Return nil. For many files this is much quicker than a loop.
;;
;; In a command, `<stem>` must stand inside single quotes, which is where `command` puts it.
;;
;;     (pattern-rule ["main" "my util"] ["build/<stem>.o"] ["<stem>.c"]
;;                   [(command "cc" "-c" "-o" "build/<stem>.o" "<stem>.c")]
;;                   {label: "CC <stem>.c"})
(define (pattern-rule stems targets prerequisites commands ?options)
  &public
  (let ((after (option-after options)))
    (foreach (stem (firstword stems))
      (offer-as-default-goal (subst mark stem (firstword targets))))
    (if (or (unusual? targets (._. targets prerequisites after stems) commands options)
            (findstring "'" stems))
        (foreach (stem stems)
          (rule-for-stem (subst [nil] "" stem) targets prerequisites commands options after))
        (let ((right (plain-prerequisites prerequisites after))
              (job (plain-job targets commands options)))
          (foreach (stem stems)
            (plain-rule (subst mark stem targets) (subst mark (spell-plain stem) right)
                        (subst mark stem job))))))
  nil)
