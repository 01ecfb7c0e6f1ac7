;; Giving a file's name to Make's `wildcard` and `abspath`. This part serves the library itself:
;; `files` does not export it.

;; True if the encoded NAME holds a character that makes it a pattern.
(define `(has-wildcard? name)
  &public
  (or (findstring "*" name) (findstring "?" name) (findstring "[" name)))

;; Return the encoded NAME as a pattern that matches only itself. Outside brackets, Make 3.81 takes
;; a backslash for part of the name, and Make 4 for an escape.
(define (literal-pattern name)
  &public
  (subst "[" "[[]" "*" "[*]" "?" "[?]" "\\" "[\\\\]" name))

;; Return the encoded NAMES decoded, with a backslash before each blank that is part of a name.
(define (escape-blanks names)
  &public
  (promote (subst "!0" "\\!0" "!+" "\\!+" names)))

;; True if the encoded WORD is longer than the system lets a path be. Make's `abspath` drops such a
;; word, and is far quicker than counting.
(define `(longer-than-a-path? word)
  &public
  (not (abspath (.. "/" (subst "!" "" word)))))
