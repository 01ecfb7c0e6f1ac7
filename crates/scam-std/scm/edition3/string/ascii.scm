;; Finding out which characters a text holds. This part serves the library itself: `string` does
;; not export it.

;; Return TEXT with a space in place of each ASCII letter and digit.
(define (blank-alphanumerics text)
  &public
  (subst "a" " " "b" " " "c" " " "d" " " "e" " " "f" " " "g" " " "h" " " "i" " " "j" " "
         "k" " " "l" " " "m" " " "n" " " "o" " " "p" " " "q" " " "r" " " "s" " " "t" " "
         "u" " " "v" " " "w" " " "x" " " "y" " " "z" " "
         "A" " " "B" " " "C" " " "D" " " "E" " " "F" " " "G" " " "H" " " "I" " " "J" " "
         "K" " " "L" " " "M" " " "N" " " "O" " " "P" " " "Q" " " "R" " " "S" " " "T" " "
         "U" " " "V" " " "W" " " "X" " " "Y" " " "Z" " "
         0 " " 1 " " 2 " " 3 " " 4 " " 5 " " 6 " " 7 " " 8 " " 9 " "
         text))

;; Return true if each word of LIST is made of ASCII letters, digits and the two characters A and B.
(define `(alphanumeric-or? a b list)
  &public
  (not (firstword (blank-alphanumerics (subst a "" b "" list)))))
