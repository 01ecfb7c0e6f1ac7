;; Giving a file's name to Make's `wildcard`. This part serves the library itself: `files` does not
;; export it.

;; True if the encoded NAME holds a character that makes it a pattern.
(define `(has-wildcard? name)
  &public
  (or (findstring "*" name) (findstring "?" name) (findstring "[" name)))

;; Return the encoded NAME as a pattern that matches only itself. Make 3.81 would keep a backslash
;; as part of the name.
(define (hide-wildcards name)
  &public
  (subst "[" "[[]" "*" "[*]" "?" "[?]" name))

;; Return the encoded NAMES decoded, with a backslash before each blank that is part of a name.
(define (escape-blanks names)
  &public
  (promote (subst "!0" "\\!0" "!+" "\\!+" names)))
