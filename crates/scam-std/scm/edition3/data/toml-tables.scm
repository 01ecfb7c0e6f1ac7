;; Building the tree of TOML, under its rules on what may be defined where.
;;
;; Each key has a Make variable, whose name also stands for the table that the key may name. It
;; holds `DOCUMENT:KIND`, with the number of the document because the next one uses the same
;; variables. Inline tables and those in arrays get numbered names. An array's variable ends in that
;; of its last.
;;
;; | kind | what the key names |
;; | --- | --- |
;; | `implied` | a table that is only known from the header of one inside it |
;; | `header` | a table that has a `[header]` |
;; | `dotted` | a table that dotted keys have made |
;; | `array` | an array of tables, each of which has a `[[header]]` |
;; | `value` | anything after a `=`. Nothing can be added to it. |
;;
;; Most functions here return the text that they add to the tree.

(require "../core/number.scm")
(require "../core/vector.scm")
(require "brackets.scm")
(require "escapes.scm")
(require "skeleton.scm")
(require "source.scm")
(require "tree.scm")

(define *document* 0)
(define *table-count* nil)

;;; Places

;; The table that the next key is in, and the nest there.
(define *table* nil)
(define *nest* nil)

;; A table and a nest for each open bracket, the innermost first, and then for the latest header.
(define *places* nil)

(define `ROOT "^data.table {")
(define `here (._. *table* *nest*))

(define `(move-to place)
  (set *table* (word 1 place))
  (set *nest* (word 2 place)))

(define (new-table)
  (set *table-count* (1+ *table-count*))
  (.. "^data.table" *table-count*))

;; Go inside BRACKET. The document's own does not count toward the limit.
(define (descend bracket)
  (set *nest* (.. bracket *nest*))
  (if (word MAX-DEPTH (rrest (subst "[" "[ " "{" "{ " *nest*)))
      (set *nest* bracket (problem TOO-DEEP))))

;;; Keys

;; Return the variable for KEY, in the one spelling that all keys of the same name share.
(define (variable-for key)
  (.. *table* "!/" (if (findstring "!" key) (subst "!." "" (unescape key)) key)))

;; Return the first word of VARIABLE, or nil if its key is new.
(define `(entry-in variable)
  (filter (.. *document* ":%") (native-value variable)))

;; Return the kind in VARIABLE, or nil if its key is new.
(define `(kind-in variable)
  (subst (.. *document* ":") "" (entry-in variable)))

(define `(record variable kind table)
  (set-native variable (._. (.. *document* ":" kind) table)))

(define (redefined key)
  (problem (.. "`" (subst "!d" "." key) "` is defined already")))

;; Return the text that starts the member KEY, and make TABLE the table of the keys after it.
(define `(start-member key table)
  (.. (child-mark *nest*) key (value-mark *nest*) "!." (set *table* table)))

;; Go into the table that KEY names, and give KEY this KIND. It must be new or have one of EARLIER.
(define (enter key kind earlier)
  (foreach (variable (variable-for key))
    (.. (if (filter-out earlier (kind-in variable)) (redefined key) (record variable kind nil))
        (start-member key variable)
        (descend "{"))))

;; Go into a new table of the array that KEY names.
(define (enter-array key)
  (let ((variable (variable-for key))
        (table (new-table)))
    (.. (if (filter-out "array" (kind-in variable)) (redefined key) (record variable "array" table))
        (start-member key table)
        (descend "[") (child-mark *nest*) "!."
        (descend "{"))))

;; Go into any table that KEY names, on the way to the end of a header.
(define (pass-through key)
  (foreach (variable (variable-for key))
    (foreach (kind (or (kind-in variable) (record variable "implied" nil) "implied"))
      (.. (if (filter "value" kind) (redefined key))
          (start-member key (or (word 2 (native-value variable)) variable))
          (if (filter "array" kind) (descend "["))
          (descend "{")))))

;; Make KEY, which has VARIABLE, the name of a value.
(define `(define-value key variable)
  (if (entry-in variable) (redefined key) (record variable "value" nil)))

;;; Steps
;;
;; A *step* starts with a code that may change the place: `!h` or `!H` for a `[header]` or a
;; `[[header]]`, `!k` for a key, `![` or `!{` for an opening bracket, and `!]` for a closing one. In
;; it, `!d` is a dot outside quotes, `!=` ends a key, and `!,` starts an element.

(define `(with-key-marks step)
  (subst "!k" (child-mark *nest*) "!=" (.. (value-mark *nest*) "!.") step))

(define `(with-element-marks step)
  (subst "!," (.. (child-mark *nest*) "!.") step))

(define `(after-key step)
  (word 2 (subst "!=" " " step)))

(define (header-step step)
  (let ((keys (subst "!h" "" "!H" "" "!d" " " (firstword (subst "!=" " " step)))))
    (move-to ROOT)
    (.. (foreach (key (butlast keys)) (pass-through key))
        (if (findstring "!H" step)
            (enter-array (lastword keys))
            (enter (lastword keys) "header" "implied"))
        (set *places* here)
        (after-key step))))

;; Take a STEP whose list of KEYS has dots between them, or quotes.
(define (dotted-step keys step)
  (.. (foreach (key (butlast keys)) (enter key "dotted" "implied dotted"))
      (foreach (variable (variable-for (lastword keys)))
        (define-value (lastword keys) variable))
      (with-key-marks (.. "!k" (lastword keys) "!=" (after-key step)))
      ;; A step that ends with its key has a bracket next, which opens at this place.
      (if (after-key step) (move-to *places*))))

(define (key-step step)
  (foreach (key (firstword (subst "!k" "" "!=" " " step)))
    (if (findstring "!" key)
        (dotted-step (subst "!d" " " key) step)
        (.. (define-value key (.. *table* "!/" key)) (with-key-marks step)))))

(define `push-place
  (set *places* (._. here *places*)))

(define (other-step step)
  (cond ((findstring "!]" step)
         (set *places* (rrest *places*))
         (move-to *places*)
         (with-element-marks step))
        ((findstring "![" step) (.. (descend "[") push-place (with-element-marks step)))
        ((findstring "!{" step) (.. (descend "{") (set *table* (new-table)) push-place))
        ((filter "!h% !H%" step) (header-step step))
        (else step)))

;; Return the steps for TOKENS, each of which starts with its context.
(define (steps-of tokens)
  (define `steps
    (subst " " "" "!2" "!n" "!w" "" "!m" "" "!^" "" "!$" "" "." "!d"
           "!a," "" "!o," "" "!a]" " !]" "!o}" " !]" "!a" "!," "!t" "" "!o" "" "!j" ""
           "[" " ![" "{" " !{" "!k" " !k" "!h" " !h" "!H" " !H"
           (patsubst "%!=" "!k%!=" tokens)))

  ;; The closing brackets of a header only end its key.
  (restore *strings* (subst "!H !] !]" "!=" "!h !]" "!="
                            (patsubst "!H%" "!H%!H" (patsubst "!h%" "!h%!h" steps)))))

;; Return the tree of TOKENS, which keep to the grammar and each start with their context.
(define (toml-tree tokens)
  &public
  (define `pieces
    (foreach (step (steps-of tokens))
      (if (findstring "!k" step) (key-step step) (other-step step))))

  (set *document* (1+ *document*))
  (set *table-count* 0)
  (set *places* ROOT)
  (move-to ROOT)
  (subst " " "" "!n" "" "![" "" "!]" "" "!d" "." (checked pieces)))
