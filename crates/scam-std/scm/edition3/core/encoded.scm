;; Work on lists and text in their word encoding. This part serves the library itself: `core` does
;; not export it.

;; Return half the number of words in LIST, rounded down.
(define (half-count list)
  &public
  (words (subst "x x" "2" "x" "" (patsubst "%" "x" list))))

;; Hide each `%` in LIST from `filter`. A backslash would not do: Make 3.81 cannot match `\%`.
(define `(hide-percents list)
  &public
  (subst "~" "~t" "%" "~p" list))

;; Undo `hide-percents`.
(define `(show-percents list)
  &public
  (subst "~p" "%" "~t" "~" list))

(define (codes-to-letters text)
  (subst "!0" "!a" "!1" "!b" "!2" "!c" "!3" "!d" "!4" "!e" "!5" "!f" "!+" "!g" text))

(define (letters-to-codes text)
  (subst "!a" "!0" "!b" "!1" "!c" "!2" "!d" "!3" "!e" "!4" "!f" "!5" "!g" "!+" text))

(define (subst-between-codes from to text)
  (letters-to-codes (subst (codes-to-letters from) to (codes-to-letters text))))

;; Like `subst` on encoded text, except that FROM never matches the second half of a code such as
;; `!0`. Neither FROM nor TEXT may hold an empty element.
(define (subst-encoded from to text)
  &public
  (if (filter "0% 1% 2% 3% 4% 5% +%" from)
      (subst-between-codes from to text)
      (subst from to text)))
