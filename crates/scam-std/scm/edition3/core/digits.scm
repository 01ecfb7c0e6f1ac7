;; Decimal digits as text. This part serves the library itself: `core` does not export it.

(define `digits &public "0 1 2 3 4 5 6 7 8 9")

;; The numbers 1 to 99, with a space on either side of each.
(define small-numbers
  &public
  (._. ""
       "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24"
       "25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49"
       "50 51 52 53 54 55 56 57 58 59 60 61 62 63 64 65 66 67 68 69 70 71 72 73 74"
       "75 76 77 78 79 80 81 82 83 84 85 86 87 88 89 90 91 92 93 94 95 96 97 98 99"
       ""))

;; Return true if N is one of `small-numbers`.
(define `(small? n)
  &public
  (findstring (.. " " n " ") small-numbers))

;; Return TEXT without its digits.
(define (non-digits text)
  &public
  (subst 0 "" 1 "" 2 "" 3 "" 4 "" 5 "" 6 "" 7 "" 8 "" 9 "" text))

;; Return TEXT with 0 in place of each digit.
(define (zero-digits text)
  &public
  (subst 1 0 2 0 3 0 4 0 5 0 6 0 7 0 8 0 9 0 text))

;; Return true if A is less than B. Both are digits, with no needless zero. The compiler calls this for
;; numbers that it knows to be so.
(define (natural<? a b)
  &public &known &pure
  (define `(key n) (.. (zero-digits n) "." n))

  (if (small? b)
      (filter a (wordlist 1 b (._. 0 small-numbers)))
      (filter-out (key b) (firstword (sort (._. (key a) (key b)))))))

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
