;; Building the tree of TOML, from tokens that keep to its grammar.
;;
;; The loop takes a *step* only where the *place* can change: the name of the table that keys are
;; defined in, and the nest there. A step starts with one of these codes:
;;
;; | code | starts |
;; | --- | --- |
;; | `![`, `!{` | an array or an inline table |
;; | `!]` | what follows either |
;; | `!h`, `!H` | the key of a `[header]` or a `[[header]]` |
;; | `!K` | a key that has dots or quotes |
;;
;; Those keys have `!d` for each dot and end in `!:`. In the rest of a step, `!,` starts an element,
;; and each other key stands between `!k` and `!=`. Most functions here return text for the tree.

(require "../core/number.scm")
(require "../core/vector.scm")
(require "brackets.scm")
(require "escapes.scm")
(require "skeleton.scm")
(require "source.scm")
(require "toml-keys.scm")
(require "tree.scm")

;; A table's name is that of the table it is in, `!/` and its key. The document, an inline table and
;; a table in an array have numbered names. The Make variable that has the name of an array holds
;; that of its last table.
(define *table-count* 0)
(define *root* nil)

(define (new-table)
  (set *table-count* (1+ *table-count*))
  (.. "^data.table" *table-count*))

;; A table and a nest for each open bracket, the innermost first, and then for the latest header.
(define *places* nil)

(define `current-table (word 1 *places*))
(define `current-nest (word 2 *places*))

;; The shortest nest that is too deep, in one kind of bracket. The document's own does not count.
(define *too-deep* nil)

(define `(too-deep? nest)
  (findstring *too-deep* (subst "[" "{" nest)))

;; Return TEXT with marks for its elements and keys, which are in TABLE and NEST.
(define (with-marks text table nest)
  (subst "!," (.. (child-mark nest) "!.")
         "!k" (.. (child-mark nest) (note-start table))
         "!=" (.. "!V" (value-mark nest) "!.")
         text))

;; Go on with TEXT at a new place, which lasts until a closing bracket.
(define (open-place text table nest)
  (set *places* (._. table nest *places*))
  (if (too-deep? nest) (problem TOO-DEEP) (with-marks text table nest)))

;; Go on with TEXT, in which any opening bracket comes first and belongs to NEST.
(define `(go-on text nest)
  (cond ((findstring "![" text) (open-place text "-" (.. "[" nest)))
        ((findstring "!{" text) (open-place text (new-table) (.. "{" nest)))
        (else (with-marks text current-table current-nest))))

(define `(after-key step)
  (word 2 (subst "!:" " " step)))

;; Return the text that starts the member KEY of TABLE, which is put to USE.
(define `(member-start key use table nest)
  (.. (child-mark nest) (note-start table) key use (value-mark nest) "!."))

(define (start-section step table nest)
  (set *places* nil)
  (open-place (after-key step) table nest))

(define (add-to-array name step nest)
  (set-native name (new-table))
  (.. (child-mark (.. "[" nest)) "!." (start-section step (native-value name) (.. "{[" nest))))

(define (assign text nest)
  (if (too-deep? nest) (problem TOO-DEEP) (go-on text nest)))

;; End STEP at KEY, the last part of its key.
(define (last-key key table nest step)
  (define `name (.. table "!/" key))

  (cond ((findstring "!h" step)
         (.. (member-start key "!T" table nest) (start-section step name (.. "{" nest))))
        ((findstring "!H" step)
         (.. (member-start key "!A" table nest) (add-to-array name step nest)))
        (else (.. (member-start key "!V" table nest) (assign (after-key step) nest)))))

;; Take a STEP that starts with a key, of which the list KEYS is still to follow from TABLE. Those
;; before a dot are put to USE.
(define (follow-keys keys use table nest step)
  (if (word 2 keys)
      (foreach (name (.. table "!/" (firstword keys)))
        (if (native-value name)
            (.. (member-start (firstword keys) (subst "!I" "!A" use) table nest)
                (follow-keys (rest keys) use (native-value name) (.. "{[" nest) step))
            (.. (member-start (firstword keys) use table nest)
                (follow-keys (rest keys) use name (.. "{" nest) step))))
      (last-key keys table nest step)))

;; Return the list KEYS in the one spelling that all keys with the same text share.
(define (normal-keys keys)
  (foreach (key (unescape keys))
    (or (subst "!." "" "\\" "!b" key) "!.")))

(define (key-step step)
  (let ((keys (subst "!K" "" "!h" "" "!H" "" "!d" " " (firstword (subst "!:" " " step)))))
    (define `normal (if (findstring "!" keys) (normal-keys keys) keys))

    (cond ((word MAX-DEPTH (rrest keys)) (problem TOO-DEEP))
          ((findstring "!K" step) (follow-keys normal "!O" current-table current-nest step))
          (else (follow-keys normal "!I" *root* "{" step)))))

;; Return TOKENS with `!k` or `!K` before each key that is not in a header.
(define (mark-keys tokens)
  ;; `dir` gives `./` for just those words that have no slash.
  (define `flags
    (patsubst "%/" "!y" (patsubst "./" "!x" (dir (subst "." "/" "!s" "/" tokens)))))

  (subst "!x" "" "!y" "" (patsubst "!x%!=" "!k%!=" (patsubst "!y%!=" "!K%!:" (join flags tokens)))))

;; Return the steps for TOKENS, each of which starts with its context.
(define (steps-of tokens)
  (define `steps
    (subst " " "" "!2" "!n" "!w" "" "!m" "" "!^" "" "!$" "" "." "!d"
           "!a," "" "!o," "" "!a]" " !]" "!o}" " !]" "!a" "!," "!t" "" "!o" "" "!j" ""
           "[" " ![" "{" " !{" "!: " "!:" "!K" " !K" "!h" " !h" "!H" " !H"
           (mark-keys tokens)))

  ;; The closing brackets of a header only end its key.
  (restore *strings* (subst "!H !] !]" "!:" "!h !]" "!:"
                            (patsubst "!H%" "!H%!H" (patsubst "!h%" "!h%!h" steps)))))

;; Return the tree of TOKENS, each of which starts with its context.
(define (build-toml-tree tokens)
  &public
  (define `pieces
    (foreach (step (steps-of tokens))
      (if (findstring "!]" step) (set *places* (rrest *places*)))
      (if (findstring "!:" step) (key-step step) (go-on step current-nest))))

  (set *root* (new-table))
  (set *places* (._. *root* "{"))
  (set *too-deep* (run-together (._. "{ {" (repeat-words "{" MAX-DEPTH))))
  (subst "!n" "" "![" "" "!{" "" "!]" "" "!d" "." (resolve-notes (run-together pieces))))
