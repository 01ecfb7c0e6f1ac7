;; Changing the base of a natural of any size.
;;
;; Make cannot multiply, but it can replace text. So a digit becomes a *column*: a `.` and one `i`
;; for each unit. A *tally* is the columns of a number run together, as in `.ii..i` for 201. A base
;; or a factor is a run of `i`.

(define `TWO &public "ii")
(define `EIGHT &public "iiiiiiii")
(define `TEN &public "iiiiiiiiii")
(define `SIXTEEN &public "iiiiiiiiiiiiiiii")

;; Return the tally of DIGITS, which may be hexadecimal. Any other character stays, and spoils it.
(define (tally digits)
  &public
  (subst "." "?" "i" "?"
         "F" "f" "E" "e" "D" "d" "C" "c" "B" "b" "A" "a"
         "f" "ei" "e" "di" "d" "ci" "c" "bi" "b" "ai" "a" "9i"
         9 "8i" 8 "7i" 7 "6i" 6 "5i" 5 "4i" 4 "3i" 3 "2i" 2 "1i" 1 "0i" 0 "."
         digits))

;; Return the digits of the tally T, with no zeros in front.
(define (untally t)
  &public
  (define `digits
    (subst "." 0 "0i" 1 "1i" 2 "2i" 3 "3i" 4 "4i" 5 "5i" 6 "6i" 7 "7i" 8 "8i" 9
           "9i" "a" "ai" "b" "bi" "c" "ci" "d" "di" "e" "ei" "f"
           t))

  ;; `wordlist` drops the spaces at the ends and keeps the others. The dot protects the last zeros.
  (or (basename (subst " " 0 (nth-rest 1 (subst 0 " " (.. digits "."))))) 0))

;; Return the list of the columns of the tally T.
(define `(columns t)
  &public
  (subst "." " ." t))

;; Return the tally T with carries made until each column is below BASE.
(define (carry t base)
  ;; The carries of a column gather at its start as `c`. With one more `c` before each column and
  ;; one more `i` after it, a `ci` shows where its dot has to move.
  (define `carried
    (subst "ci" "." "c" "i" (.. "c" (subst base "c" "." "ic" t) "i")))

  (if (findstring base t)
      (carry (patsubst "..%" ".%" carried) base)
      t))

;; The number so far, in `append-digits`.
(define *tally* nil)

;; Return the tally T, which is in base TO, after writing the columns of DIGITS behind it as digits
;; of base FROM.
(define (append-digits t digits from to)
  &public
  (set *tally* t)
  (foreach (column (columns digits))
    (set *tally* (carry (.. (subst "i" from *tally*) (subst "." "" column)) to)))
  *tally*)

;; Return the tally T, which is in base FROM, in base TO.
(define (rebase t from to)
  &public
  (if (filter from to)
      t
      (append-digits "." t from to)))
