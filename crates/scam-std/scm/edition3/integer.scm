;; Integers as build files write them: in hexadecimal, with units, and as sets of bits.
;;
;; Every number that these functions take is read as by `parse-int`, and anything else is a fatal
;; error. It may have 10,000 digits, or for `parse-int` any number if it has no prefix or unit.
;; Results are in decimal, which is what `math` takes, except those of `hex`.

(require "core/vector.scm")
(require "integer/read.scm")
(require "integer/tally.scm")
(require "math/digits.scm")
(require "math/integer.scm")

;; Return the integer S in decimal. S has an optional `-`; then decimal digits, or digits after
;; `0x`, `0o` or `0b` in either case; then optionally `K`, `M` or `G` in either case, alone or with
;; `B` or `iB`. Those are all powers of 1024. Blanks around it do not count, and a leading zero does
;; not make it octal.
;;
;;     (parse-int "0x1F")  ; 31
;;     (parse-int "128K")  ; 131072
;;     (parse-int "1MB")   ; 1048576
(define (parse-int s)
  &public
  (integer-of "parse-int" s))

;; Return the natural TEXT in decimal.
(define (decimal-natural who text)
  (untally (natural-of who text TEN)))

;; Return the count TEXT in decimal, if it is small enough to write that many digits.
(define (small-count who text)
  (foreach (n (decimal-natural who text))
    (if (word 6 (digit-list n))
        (error (.. who ": \"" text "\" is over the limit of 99999"))
        n)))

;; Return DIGITS after as many zeros as it takes to make WIDTH digits.
(define (pad digits width)
  (.. (run-together (rest (nth-rest (words (columns (tally digits))) (repeat-words 0 width))))
      digits))

;; Return the natural N as `0x` and lower-case hexadecimal digits, with zeros in front to make at
;; least DIGITS of them. DIGITS is below 100000.
;;
;;     (hex 255)       ; "0xff"
;;     (hex "128K" 8)  ; "0x00020000"
(define (hex n ?digits)
  &public
  (.. "0x" (pad (untally (natural-of "hex" n SIXTEEN))
                (small-count "hex" (or (native-strip digits) 0)))))

;; Return the list of binary columns BITS in decimal.
(define (from-bits bits)
  (untally (rebase (run-together bits) TWO TEN)))

;; Return the number that has a bit wherever the bits of A and B are one of PAIRS, in which `.i` is
;; a one and `.` a zero.
(define (bitwise who pairs a b)
  (let ((x (natural-of who a TWO))
        (y (natural-of who b TWO)))
    ;; With a zero in front for each bit of the other, the two are equally long.
    (define `(aligned t other)
      (columns (.. (subst "i" "" other) t)))
    (define `bits
      (foreach (pair (join (aligned x y) (aligned y x)))
        (if (filter pairs pair) ".i" ".")))

    (from-bits bits)))

;; Return the bits that are set in both of the naturals A and B.
;;
;;     (bit-and "0xff0" "0b110011")  ; 48
(define (bit-and a b)
  &public
  (bitwise "bit-and" ".i.i" a b))

;; Return the bits that are set in either of the naturals A and B.
(define (bit-or a b)
  &public
  (bitwise "bit-or" ".i.i .i. ..i" a b))

;; Return the bits that are set in just one of the naturals A and B.
(define (bit-xor a b)
  &public
  (bitwise "bit-xor" ".i. ..i" a b))

;; Return the tally T, which is in decimal, times 2 to the power PLACES.
(define (times-power-of-two t places)
  (let ((zeros (run-together (repeat-words "." places))))
    ;; Three zeros in binary are one in octal, which takes fewer steps.
    (define `octal-zeros (subst "..." "o" "." "" "o" "." zeros))
    (define `other-zeros (subst "..." "" zeros))

    (append-digits (append-digits t octal-zeros EIGHT TEN) other-zeros TWO TEN)))

;; Return the natural N times 2 to the power BITS, which is below 100000.
;;
;;     (shift-left 1 20)  ; 1048576
(define (shift-left n bits)
  &public
  (untally (times-power-of-two (natural-of "shift-left" n TEN) (small-count "shift-left" bits))))

;; Return the binary tally T in decimal, without its lowest PLACES bits.
(define (without-low-bits t places)
  (let ((all (columns t)))
    (define `kept
      (words (rest (nth-rest places all))))

    (cond ((zero? places) (from-bits all))
          ;; No list has that many words, and Make could not count them.
          ((word 9 (digit-list places)) 0)
          (else (from-bits (wordlist 1 kept all))))))

;; Return the natural N without its lowest BITS bits.
;;
;;     (shift-right "0x1234" 8)  ; 18
(define (shift-right n bits)
  &public
  (without-low-bits (natural-of "shift-right" n TWO) (decimal-natural "shift-right" bits)))

;; Return the least multiple of the text ALIGNMENT that is not below the integer VALUE.
(define (next-multiple value alignment)
  (let ((step (decimal-natural "align-up" alignment)))
    (if (zero? step)
        (error (.. "align-up: \"" alignment "\" is not above zero"))
        (int+ value (lastword (divide-flooring (negate value) step))))))

;; Return the least multiple of ALIGNMENT that is not below N. ALIGNMENT is above zero, and need not
;; be a power of two.
;;
;;     (align-up "0x1001" "4K")  ; 8192
(define (align-up n alignment)
  &public
  (next-multiple (integer-of "align-up" (within-limit "align-up" n)) alignment))
