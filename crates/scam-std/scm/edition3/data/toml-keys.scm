;; TOML's rules on what may be defined where, checked for all keys at once.
;;
;; Each use of a key leaves a *note* in the tree: `!D`, the name of the table that it is in, `!;`,
;; the key, and a code for what it is used as. The mark of its value comes next.
;;
;; | code | the key names |
;; | --- | --- |
;; | `!V` | a value, after a `=` |
;; | `!T` | a table, at the end of a `[header]` |
;; | `!A` | an array of tables that have a `[[header]]` |
;; | `!I` | a table, before a dot in a header |
;; | `!O` | a table, before a dot in a dotted key |

(require "../core/long.scm")
(require "source.scm")

;; What goes before a key that is in TABLE.
(define `(note-start table)
  &public
  (.. "!D" table "!;"))

(define (without-uses text)
  (subst "!V" "" "!T" "" "!A" "" "!I" "" "!O" "" text))

;; Return true if no key has two of the NOTES that match ONCE or REPEATED, other than two of the
;; same use that match REPEATED.
(define (disjoint? once repeated notes)
  (let ((keys (without-uses (._. (matching once notes) (sort (matching repeated notes))))))
    (filter (words keys) (words (sort keys)))))

;; Return true if the list NOTES keeps to the rules, in which their order plays no part.
(define (compatible? notes)
  (and (disjoint? "%!V %!T" "%!A %!O" notes)
       (disjoint? "%!V" "%!A %!I" notes)))

;; Return a problem if NOTE clashes with one that this has been given before. Those are kept in a
;; Make variable for each key.
(define (conflict note)
  (let ((variable (subst "!D" "" (without-uses note))))
    (if (compatible? (._. (native-value variable) note))
        (set-native variable (sort (._. (native-value variable) note)))
        (problem (.. "`" (lastword (subst "!;" " " variable)) "` is defined already")))))

;; Return the word TREE with only the key of each note. Stop the program if it has any problem.
(define (resolve-notes tree)
  &public
  (define `(notes-in text)
    (matching "!D%" (subst "!D" " !D" "!<" " " text)))

  (checked (if (compatible? (notes-in tree))
               tree
               (foreach (piece (subst "!D" " !D" tree))
                 (.. (foreach (note (notes-in piece)) (conflict note)) piece))))
  (without-uses (run-together (drop-words "%!;" (subst "!D" " " "!;" "!; " tree)))))
