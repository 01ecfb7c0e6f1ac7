;; Numbers as text: recognising, splitting and trimming strings of digits.
;;
;; The *shape* of a text is that text with each digit turned into `0`. It shows at once what kind
;; of number the text is, and how long.

;; The most digits that a number may have when it is written without an exponent.
(define `MAX-DIGITS &public 1000000)

;; Stop the program, because a result would pass MAX-DIGITS.
(define (too-many-digits)
  &public
  (error (.. "math: the limit on number size is " MAX-DIGITS " digits")))

;; The shape of TEXT, expanded in place for the paths where a call counts.
(define `(inline-shape text)
  &public
  (subst 1 0 2 0 3 0 4 0 5 0 6 0 7 0 8 0 9 0 text))

;; Return the shape of TEXT.
(define (shape-of text)
  &public
  (inline-shape text))

;; Return true if SHAPE is that of two plain naturals with a space between them.
(define `(two-naturals? shape)
  &public
  (and (findstring "0 0" shape)
       (findstring (subst 0 "" shape) " ")))

;; Return true if SHAPE is that of two plain integers with a space between them, and has a sign.
(define (two-signed? shape)
  &public
  ;; A shape holds no `1`, so that can mark its start.
  (and (findstring "-" shape)
       (let ((bare (subst "1-0" 0 1 "" " -0" " 0" (.. 1 shape))))
         (two-naturals? bare))))

;; Return true if TEXT is nothing but digits, and has at least one.
(define (plain-natural? text)
  &public
  (and text (not (subst 0 "" (shape-of text)))))

;; Return true if SHAPE is that of a number: an integer, with or without a fraction and an
;; exponent.
(define `(number-shape? shape)
  &public
  ;; Each run of digits shrinks to `12`, and a `9` stands at either end.
  (findstring (subst 0 12 21 "" "E" "e" "e+1" "e1" "e-1" "e1" "9-" 9 (.. 9 shape 9))
              (.. 9 "12" 9 "12.12" 9 "12e12" 9 "12.12e12" 9)))

;; Return the number of digits in SHAPE, which does not end in anything else.
(define `(shape-length shape)
  &public
  (words (subst 0 "0 " shape)))

;; Return true if the number N is written with a minus sign, provided that it has no exponent.
(define `(negative? n)
  &public
  (findstring "-" n))

;; Return the integer N without its sign.
(define `(unsigned n)
  &public
  (subst "-" "" n))

;; Return true if the integer N, which has no leading zeros, is zero.
(define `(zero? n)
  &public
  (filter 0 n))

;; Return true if the integer N, which has no leading zeros, is above zero.
(define `(positive? n)
  &public
  (filter-out "0 -%" n))

;; Return true if the integer N is odd.
(define `(odd? n)
  &public
  (filter "%1 %3 %5 %7 %9" n))

;; Return the opposite of the integer N, which has no leading zeros.
(define (negate n)
  &public
  (subst "--" "" "-0" 0 (.. "-" n)))

;; Return the digits of the integer N as a word list. A sign stays with the first one.
(define (digit-list n)
  &public
  (subst 0 "0 " 1 "1 " 2 "2 " 3 "3 " 4 "4 " 5 "5 " 6 "6 " 7 "7 " 8 "8 " 9 "9 " n))

;; Return the number of digits in the integer N.
(define (digit-count n)
  &public
  (words (digit-list n)))

;; Return the words of LIST with nothing between them.
(define `(run-together list)
  &public
  (subst " " "" list))

;; Return DIGITS, in which a space stands for each zero, as digits without zeros at either end.
;; `wordlist` keeps inner spacing, so this takes the same few steps however many zeros there are.
(define `(trim-blanks digits)
  &public
  (subst " " 0 (nth-rest 1 digits)))

;; Return DIGITS without zeros at either end.
(define (trim-zeros digits)
  &public
  (trim-blanks (subst 0 " " digits)))

;; Return DIGITS without leading zeros, or `0` if there is nothing else.
(define (trim-leading-zeros digits)
  &public
  (if (filter "0%" digits)
      (or (basename (trim-zeros (.. digits "."))) 0)
      digits))

;; Return the zeros at the end of the integer N, which is not zero.
(define (trailing-zeros n)
  &public
  (subst "." "" (suffix (subst 1 "." 2 "." 3 "." 4 "." 5 "." 6 "." 7 "." 8 "." 9 "." n))))

;; Return the natural N cut in two words. The second has a digit for each zero in SHAPE, which is
;; shorter than N.
(define (split-digits n shape)
  &public
  (let ((digits (digit-list n)))
    (foreach (kept (words (nth-rest (shape-length (.. 0 shape)) digits)))
      (._. (run-together (wordlist 1 kept digits))
           (run-together (rest (nth-rest kept digits)))))))
