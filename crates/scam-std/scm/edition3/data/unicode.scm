;; From the number of a character, in hexadecimal, to its bytes.

(require "../core/cache.scm")
(require "../core/digits.scm")
(require "../string.scm")

(define `hex-digits &public "0 1 2 3 4 5 6 7 8 9 a b c d e f")

;; Return TEXT with `A` to `F` in lower case.
(define (lower-hex text)
  &public
  (subst "A" "a" "B" "b" "C" "c" "D" "d" "E" "e" "F" "f" text))

;; Return TEXT with 0 in place of each hexadecimal digit.
(define (zero-hex text)
  &public
  (zero-digits (subst "a" 0 "b" 0 "c" 0 "d" 0 "e" 0 "f" 0 (lower-hex text))))

;; Return the bits of the hexadecimal DIGITS, as a list of `o` and `i`.
(define (bits-of digits)
  (subst 0 "oooo" 1 "oooi" 2 "ooio" 3 "ooii" 4 "oioo" 5 "oioi" 6 "oiio" 7 "oiii"
         8 "iooo" 9 "iooi" "a" "ioio" "b" "ioii" "c" "iioo" "d" "iioi" "e" "iiio" "f" "iiii"
         "o" "o " "i" "i "
         digits))

;; Return the number that the list of eight BITS stands for.
(define (byte-value bits)
  (define `weights
    (subst "/" " " (filtersub "i%" "%" (join bits "64/64 64 32 16 8 4 2 1"))))

  (words (foreach (weight weights)
           (wordlist 1 weight small-numbers))))

;; Return the 21 bits of the character for the 32 BITS of each half of a surrogate pair.
(define (join-halves bits)
  ;; The first half gives the number of the plane, less one.
  (define `plane
    (word (byte-value (._. "o o o i" (wordlist 23 26 bits)))
          (._. (wordlist 1 15 hex-digits) (addprefix 0 (rest hex-digits)) 10)))

  (._. (nth-rest 4 (bits-of plane)) (wordlist 27 32 bits) (wordlist 55 64 bits)))

;; Return the values of the UTF-8 bytes for the character that has the 21 BITS.
(define (utf8-values bits)
  (define `(byte prefix from to)
    (byte-value (._. prefix (wordlist from to bits))))
  (define `(any-of-first? count)
    (filter "i" (wordlist 1 count bits)))
  (define `last (byte "i o" 16 21))
  (define `last-two (._. (byte "i o" 10 15) last))

  (cond ((any-of-first? 5) (._. (byte "i i i i o" 1 3) (byte "i o" 4 9) last-two))
        ((any-of-first? 10) (._. (byte "i i i o" 6 9) last-two))
        ((any-of-first? 14) (._. (byte "i i o" 11 15) last))
        (else (byte "o" 15 21))))

;; Return the vector of the bytes of a character. DIGITS is its number in eight lower-case digits,
;; or that of each half of a surrogate pair.
(define (character-bytes digits)
  &public
  (define `character-bits
    (let ((bits (bits-of digits)))
      (if (word 33 bits) (join-halves bits) (nth-rest 12 bits))))

  (cached (.. "^data.character." digits) (bytes-from-bytecodes (utf8-values character-bits))))
