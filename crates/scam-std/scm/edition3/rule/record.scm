;; The record of what last made a target.
;;
;; The record of `out/a.o` is the makefile `out/.a.o.rule`, since `include` is the one way to read
;; a file on every Make without a process. In it, `$1` is the target:
;;
;;     ^rule.recorded := cc!0-MMD!0-c!0a.c depfile!=out/a.d target!=out/a.o
;;     $1: a.c a.h
;;     a.c a.h :
;;
;; The first line has the job's signature. The others come from its depfile, which Make never reads
;; itself: a compiler that is killed may leave half of one. A rule with no recipe makes a header
;; that has gone a reason to build again, and not an error.
;;
;; A recipe empties the record first and writes it last, so a half-made target never matches it.
;; Other releases read and write records too: docs/formats.md has the layout.

(require "core")
(require "names.scm")

;; The encoded name of the record of TARGET, which does not end in `/`.
(define `(record-name target)
  &public
  (.. (dir target) "." (notdir target) ".rule"))

;; Make text for that, with `$1` for the target.
(define `record-name-reference
  &public
  "$(dir $1).$(notdir $1).rule")

;;; Reading

;; What the latest record held. A signature has its targets in it, so one that is left over from
;; another rule cannot match.
(define recorded nil)

;; Make 3.81 and 4.3 disagree on how to write this in an assignment.
(define hash "#")

;; Prerequisites from a depfile that have awkward names, as a vector.
(define found nil)

;; Make the spelt TARGET depend on `found`. Where that cannot be said, it is always made again.
(define (depend-on-found target)
  (if (strip (foreach (name found)
               (or (objection name) (would-be-pattern? name))))
      (force target)
      (begin
        (add-rule target (spell-prerequisites found nil))
        (add-rule (spell-targets found) nil))))

;; Make text that reads the record whose name the Make text INCLUDED gives. Its RULE has an empty
;; recipe, which keeps Make from searching for a way to make it.
;;
;; Makefiles find themselves by `MAKEFILE_LIST`, so it gets its old value again. Until then it is
;; recursive, or Make 3.81 would expand the name that it adds.
(define `(including included rule)
  &public
  (.. "^rule.makefiles := $(value MAKEFILE_LIST)\n"
      "MAKEFILE_LIST =\n"
      "-include " included "\n"
      "MAKEFILE_LIST := $(^rule.makefiles)\n"
      rule "\n"))

;; Make text for the signature of the record that was read last.
(define `recorded-reference
  &public
  (.. "$(" (native-name recorded) ")"))

(define reading-text
  (including "$2" "$3"))

(define (include-record targets included rule)
  (native-eval reading-text)
  recorded)

;; Give the spelt TARGETS the prerequisites in a record, and return its signature. The record is
;; spelt both as INCLUDED and AS-TARGET.
(define `(read-record targets included as-target)
  &public
  (include-record targets included (.. as-target " : ;")))

;; Like `read-record`, and put TARGET out of date unless the record has SIGNATURE.
(define `(check-record target signature included as-target)
  &public
  (if (not (eq? (read-record target included as-target) signature))
      (force target)))

;; True if the record that was checked last has SIGNATURE.
(define `(was-recorded? signature)
  &public
  (eq? recorded signature))

;;; Writing

;; What stands for `#` in a record.
(define `hash-reference
  &public
  (.. "$(" (native-name hash) ")"))

;; The first line of a record, without the `^` that it starts with.
(define `(signature-line signature)
  &public
  (.. (subst "^" "" (native-name recorded)) " := "
      (subst "$" "$$" "#" hash-reference (strip signature))))

;; The two lines of a record for the awkward NAMES, with NEWLINE between them. The blank keeps a
;; final backslash from joining them.
(define `(found-lines names newline)
  &public
  (.. (native-name found) " := " names " " newline "$(call " (native-name depend-on-found) ",$1)"))
