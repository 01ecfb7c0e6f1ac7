;; Writing the names of files in rules.
;;
;; A name reaches Make as the value of a variable, never as the text of a line. That takes care of
;; `#`, `$`, `=` and names such as `include`. What else needs a backslash depends on where the name
;; stands. Names are encoded here until they are *spelt*.

(require "../core/long.scm")
(require "../files/glob.scm")

(define `make-3?
  (filter "3.%" (native-value "MAKE_VERSION")))

(define `special-targets
  (._. ".DEFAULT .DELETE_ON_ERROR .EXPORT_ALL_VARIABLES .IGNORE .INTERMEDIATE .LOW_RESOLUTION_TIME"
       ".NOTINTERMEDIATE .NOTPARALLEL .ONESHELL .PHONY .POSIX .PRECIOUS .SECONDARY"
       ".SECONDEXPANSION .SILENT .SUFFIXES .WAIT"))

(define (has-awkward-end? names)
  (or (matching "%!0 %) %/ ~% ./~%" names)
      (matching special-targets (patsubst "./%" "%" names))))

(define `(has-awkward-part? names)
  (.. (findstring ":" names) (findstring "%" names) (findstring "\\" names) (findstring ";" names)
      (findstring "|" names) (findstring "*" names) (findstring "?" names) (findstring "[" names)
      (and (or (long? names) (filter "%!0 %) %/ ~% .%" names)) (has-awkward-end? names))))

;; Return true if `spell-plain` will not do for all of NAMES.
(define (awkward? names)
  &public
  (.. (findstring "!" (subst "!0" "" names)) (has-awkward-part? names)))

;; Return true unless NAMES are right for Make as they are.
(define (needs-spelling? names)
  &public
  (.. (findstring "!" names) (has-awkward-part? names)))

;; Spell NAMES, which are not `awkward?`, for any place in a rule.
(define `(spell-plain names)
  &public
  (subst "!0" "\\ " names))

;; Return true if there is a file called NAME.
(define (exists? name)
  &public
  (wildcard (escape-blanks (literal-pattern name))))

;;; What cannot be spelt

;; Make reads these backslashes a different number of times from one version to the next.
(define (has-bad-backslash? name)
  (and (findstring "\\" name)
       (or (has-wildcard? name)
           (findstring "\\!0"
                       (subst "!+" "!0" ":" "!0" "%" "!0" ";" "!0" "|" "!0" (.. name "!0"))))))

(define (is-home? name)
  (filtersub "/%" 1 (wildcard (patsubst "~" "/" (firstword (subst "/" " " name))))))

;; Return true if this is Make 3 and the folder of NAME is a pattern. That Make then gives a name
;; for each folder that matches, and so none at all if none does.
(define (has-pattern-folder? name)
  (let ((folder (dir name)))
    (and make-3?
         (or (findstring "*" folder) (findstring "?" folder)
             (and (findstring "[" folder) (findstring "]" folder))))))

(define `(would-vanish? name)
  (let ((file (patsubst "%/" "%" name)))
    (and (has-pattern-folder? file) (not (exists? (.. (dir file) "."))))))

;; Return why Make cannot take NAME literally, or nil if it can.
(define (objection name)
  &public
  (define `local
    (patsubst "./%" "%" name))

  (cond ((filter [nil] name) "it is empty")
        ((findstring "!" (subst "!0" "" "!1" "" "!+" "" name)) "it has a line end in it")
        ((filter "%)" name) "it would be a member of an archive")
        ((filter special-targets local) "it is one of Make's special targets")
        ((and (filter "~%" local) (is-home? local)) "it would be a home folder")
        ((has-bad-backslash? name) "its backslash would be an escape")
        ((would-vanish? name)
         "Make 3.81 takes its folder for a pattern, unless that folder is made first")))

(define (refuse name reason)
  (if reason
      (error (.. "rule: Make cannot express the name '" (promote name) "': " reason))))

;; It is a fatal error if one of NAMES cannot be spelt.
(define (check-names names)
  &public
  (if (awkward? names)
      (foreach (name names)
        (refuse name (objection name)))))

;; Make expands a wildcard after it has read `\%`, and then looks for a `%` again.
(define `(would-be-pattern? name)
  &public
  (and (findstring "%" name) (has-wildcard? name)))

;; Like `check-names`, for NAMES that are to be targets.
(define (check-targets names)
  &public
  (check-names names)
  (if (would-be-pattern? names)
      (foreach (name names)
        (refuse name (if (would-be-pattern? name) "it would be a pattern")))))

;;; Spelling

;; Make keeps a pattern that matches nothing as it is, and so would keep the escapes of one. Hence
;; they go only into a name that would match something without them. But Make 3 matches a
;; folder by itself.
(define (unglob names)
  (define `(as-kept name)
    (if (has-pattern-folder? name)
        (.. (literal-pattern (dir name)) (notdir name))
        name))

  (if (has-wildcard? names)
      (foreach (name names)
        (let ((kept (as-kept name)))
          (if (and (has-wildcard? name) (wildcard (escape-blanks kept)))
              (literal-pattern name)
              kept)))
      names))

;; Spell NAME for `include`.
(define (spell-included name)
  &public
  (escape-blanks (unglob name)))

;; Spell NAMES for the left of a rule's colon.
(define (spell-targets names)
  &public
  (escape-blanks (subst ":" "\\:" "%" "\\%" ";" "\\;" (unglob names))))

;; Give Make a rule: the spelt TARGETS, a colon, and RIGHT.
(define (add-rule targets right)
  &public
  (native-eval "$1 : $2"))

;; Make walks all the phony targets to add one, so this is done once.
(define always-is-phony? nil)

;; Return the name of a target that is always out of date.
(define (always)
  &public
  (when (not always-is-phony?)
    (add-rule ".PHONY" "^rule.always")
    (set always-is-phony? 1))
  "^rule.always")

;; Spell PREREQUISITES, and the order-only ones AFTER, for the right of a rule's colon.
(define (spell-prerequisites prerequisites after)
  &public
  ;; Make trims the end of the line, so a name that ends in a blank must not come last.
  (let ((names (subst ";" "\\;" (._. (subst "|" "\\|" (unglob prerequisites)) "|" (unglob after)
                                     (if (matching "%!0 %!+" (._. prerequisites after))
                                         (always))))))
    ;; Make 3 keeps the backslash of `\:` here. But in a static pattern rule it needs none.
    (escape-blanks (if (and (findstring ":" names) make-3?)
                       (.. "%: " (subst "%" "\\%" names))
                       (subst ":" "\\:" names)))))

;; Make moves the rest of a line for each escape in it, so a line has fewer names than this.
(define `line-length 1000)

(define `(too-many-for-a-line? names)
  &public
  (word line-length names))

;; Call ADD on each of two parts of NAMES. Each cut copies the list, so a long one has long parts.
(define `(in-two-parts names add)
  (foreach (n (if (long? names) long-length line-length))
    (add (words-before n names))
    (add (nth-rest n names))))

;; Give TARGETS the PREREQUISITES, and the order-only ones AFTER. There may be any number of each.
(define (add-prerequisites targets prerequisites after)
  &public
  (cond ((too-many-for-a-line? targets)
         (in-two-parts targets (lambda (part) (add-prerequisites part prerequisites after))))
        ((too-many-for-a-line? prerequisites)
         (in-two-parts prerequisites (lambda (part) (add-prerequisites targets part nil)))
         (add-prerequisites targets nil after))
        ((too-many-for-a-line? after)
         (add-prerequisites targets prerequisites nil)
         (in-two-parts after (lambda (part) (add-prerequisites targets nil part))))
        (else (add-rule (spell-targets targets) (spell-prerequisites prerequisites after))))
  nil)

;; Put the spelt TARGET out of date.
(define (force target)
  &public
  (add-rule target (always)))
