;; Strings as characters and as bytes.
;;
;; A *character* is one UTF-8 sequence, so a combining mark counts as a character of its own. Text
;; that is not UTF-8 may be grouped oddly, but no byte of it is lost or changed.

(require "core")
(require "core/cache.scm")
(require "core/code.scm")
(require "core/digits.scm")
(require "core/encoded.scm")
(require "string/bytes.scm")

;; Return the vector of the bytes of S, each as a string.
(define (string-to-bytes s)
  &public &opaque
  (strip (subst "!!" "" (marked-bytes s))))

;; The latest string that was cut into characters, and those characters. Cutting is slow, and a
;; program tends to ask several things about one string.
(define latest-string nil)
(define latest-chars nil)

;; Return the vector of the characters of S. `concat-vec` puts them together again.
;;
;;     (string-to-chars "a é")  ; ["a" " " "é"]
(define (string-to-chars s)
  &public &opaque &pure (&gives characters)
  (when (not (eq? s latest-string))
    (set latest-chars (strip (subst " !!" "" (marked-bytes s))))
    (set latest-string s))
  latest-chars)

;; Return the number of characters in S.
(define (string-len s)
  &public &opaque &pure (&gives natural)
  (words (string-to-chars s)))

;; Make reads an index as 32 bits, so bring a longer one down to a position that no string reaches.
(define (clamp-index n)
  (define `(long? number)
    (findstring "0000000000" (zero-digits number)))

  (if (and (long? n) (long? (trim-zeros n)))
      999999999
      n))

;; Return the characters FIRST to LAST of S, counting from 1, or as many of them as S has.
;;
;;     (string-slice 2 4 "abcdef")  ; "bcd"
(define (string-slice first last s)
  &public &leaf (&gives part-of-last)
  (define `(index n)
    (if (small? n) n (clamp-index n)))

  (promote (subst " " "" (wordlist (index first) (index last) (string-to-chars s)))))

;; Make scans a nested call once for each level around it, so these chains are cut in two.

(define (upper-a-to-m s)
  (subst "a" "A" "b" "B" "c" "C" "d" "D" "e" "E" "f" "F" "g" "G" "h" "H" "i" "I" "j" "J" "k" "K"
         "l" "L" "m" "M" s))

(define (lower-a-to-m s)
  (subst "A" "a" "B" "b" "C" "c" "D" "d" "E" "e" "F" "f" "G" "g" "H" "h" "I" "i" "J" "j" "K" "k"
         "L" "l" "M" "m" s))

;; Return S with its ASCII letters in upper case.
(define (string-upper s)
  &public &pure (&takes text) (&gives recased)
  (subst "n" "N" "o" "O" "p" "P" "q" "Q" "r" "R" "s" "S" "t" "T" "u" "U" "v" "V" "w" "W" "x" "X"
         "y" "Y" "z" "Z" (upper-a-to-m s)))

;; Return S with its ASCII letters in lower case.
(define (string-lower s)
  &public &pure (&takes text) (&gives recased)
  (subst "N" "n" "O" "o" "P" "p" "Q" "q" "R" "r" "S" "s" "T" "t" "U" "u" "V" "v" "W" "w" "X" "x"
         "Y" "y" "Z" "z" (lower-a-to-m s)))

;; Return N copies of S, or nil if N is zero or negative.
(define (string-repeat s n)
  &public
  (subst "x" s (subst " " "" (repeat-words "x" n))))

;; Return the value of the encoded BYTE.
(define (code-for byte)
  (search-byte-tables (lambda (table) (filter-out 0 (index-of table (promote byte))))))

;; Return the vector of the values of the bytes of S.
;;
;;     (string-to-bytecodes "Aé")  ; [65 195 169]
(define (string-to-bytecodes s)
  &public
  (foreach (byte (string-to-bytes s))
    (cached (.. "^string.code." byte) (code-for byte))))

;; Return the encoded byte for CODE.
(define (byte-for code)
  (if (non-digits code)
      (error (.. "'" (promote code) "' is not a byte value")))
  (or (if (subst 0 "" code)
          (search-byte-tables (lambda (table) (subst "!." "" (word (clamp-index code) table)))))
      [nil]))

;; Return a vector with a one-byte string for each of CODES. The element for 0, or for a code above
;; 255, is nil. A code that is not a run of digits is a fatal error.
(define (bytes-from-bytecodes codes)
  &public
  (foreach (code codes)
    (cached (.. "^string.byte." code) (byte-for code))))

;; Return the string whose bytes have the values CODES. See `bytes-from-bytecodes`.
;;
;;     (string-from-bytecodes [72 105])  ; "Hi"
(define (string-from-bytecodes codes)
  &public
  (concat-vec (bytes-from-bytecodes codes)))

;; Return Make text that puts the value of the Make text INPUT through each replacement.
(define (subst-text froms tos input)
  (define `one-more
    (.. "$(subst " (quote-text (first froms)) "," (quote-text (first tos)) "," input ")"))

  (if froms
      (subst-text (rest froms) (rest tos) one-more)
      input))

;; Return a vector of functions that make the replacements when called in turn. Make scans a nested
;; call once for each call around it, so no function gets many.
(define (subst-stages froms tos input)
  (define `(front vec)
    (wordlist 1 (half-count froms) vec))
  (define `(back vec)
    (rest (nth-rest (half-count froms) vec)))

  (if (word 33 froms)
      (._. (subst-stages (front froms) (front tos) input)
           (subst-stages (back froms) (back tos) identity))
      [(subst-text (strip froms) tos input)]))

;; Return a function that replaces, in its argument, each element of FROMS by the matching element
;; of TOS, or by nil if TOS is shorter. Each replacement sees the result of those before it. If the
;; function INPUT is given, the argument goes through it first.
;;
;;     (define escape (gen-polysub ["&" "<"] ["&amp;" "&lt;"]))
;;     (escape "a<b")  ; "a&lt;b"
(define (gen-polysub froms tos ?input)
  &public
  (let ((stages (subst-stages froms tos (or input identity))))
    (if (word 2 stages)
        (lambda (s) (foldl (lambda (text stage) (stage text)) s stages))
        (first stages))))
