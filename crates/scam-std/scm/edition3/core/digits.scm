;; Decimal digits as text. This part serves the library itself: `core` does not export it.

(define `digits &public "0 1 2 3 4 5 6 7 8 9")

;; Return TEXT without its digits.
(define (non-digits text)
  &public
  (subst 0 "" 1 "" 2 "" 3 "" 4 "" 5 "" 6 "" 7 "" 8 "" 9 "" text))

;; Return TEXT with 0 in place of each digit.
(define (zero-digits text)
  &public
  (subst 1 0 2 0 3 0 4 0 5 0 6 0 7 0 8 0 9 0 text))

;; Return the digits of N as a list of words.
(define (spread-digits n)
  &public
  (subst 0 " 0" 1 " 1" 2 " 2" 3 " 3" 4 " 4" 5 " 5" 6 " 6" 7 " 7" 8 " 8" 9 " 9" n))

;; Return N without its leading zeros, so nil for zero.
(define (trim-zeros n)
  &public
  (if (filter "0%" n)
      (trim-zeros (patsubst "0%" "%" n))
      n))
