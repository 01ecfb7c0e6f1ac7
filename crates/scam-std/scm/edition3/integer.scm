;; Integers as build files write them: in hexadecimal, with units, and as sets of bits.
;;
;; Every number that these functions take is read as by `parse-int`, and may be of any size.
;; Anything else is a fatal error. Results are in decimal, which is what `math` takes, except those
;; of `hex`.

(require "core/vector.scm")
(require "integer/read.scm")
(require "integer/tally.scm")
(require "math/digits.scm")
(require "math/integer.scm")

;; Return the integer S in decimal. S has an optional `-`; then decimal digits, or digits after
;; `0x`, `0o` or `0b` in either case; then optionally `K`, `M` or `G`, which are powers of 1024.
;; Blanks around it do not count, and a leading zero does not make it octal.
;;
;;     (parse-int "0x1F")  ; 31
;;     (parse-int "128K")  ; 131072
(define (parse-int s)
  &public
  (read-integer "parse-int" s))

;; Return the natural TEXT in decimal.
(define (natural who text)
  (untally (read-natural who text TEN)))

;; Return the count TEXT in decimal, if it is small enough to write that many digits.
(define (count who text)
  (foreach (n (natural who text))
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
  (.. "0x" (pad (untally (read-natural "hex" n SIXTEEN))
                (count "hex" (or (native-strip digits) 0)))))

;; Return the list of binary columns BITS in decimal.
(define (from-bits bits)
  (untally (rebase (run-together bits) TWO TEN)))

;; Return the number that has a bit wherever the bits of A and B are one of PAIRS, in which `.i` is
;; a one and `.` a zero.
(define (combine-bits who pairs a b)
  (let ((x (read-natural who a TWO))
        (y (read-natural who b TWO)))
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
  (combine-bits "bit-and" ".i.i" a b))

;; Return the bits that are set in either of the naturals A and B.
(define (bit-or a b)
  &public
  (combine-bits "bit-or" ".i.i .i. ..i" a b))

;; Return the bits that are set in just one of the naturals A and B.
(define (bit-xor a b)
  &public
  (combine-bits "bit-xor" ".i. ..i" a b))

;; Return the natural N times 2 to the power BITS, which is below 100000.
;;
;;     (shift-left 1 20)  ; 1048576
(define (shift-left n bits)
  &public
  (let ((zeros (run-together (repeat-words "." (count "shift-left" bits)))))
    ;; Three zeros in binary are one in octal, which takes fewer steps.
    (define `octal-zeros (subst "..." "o" "." "" "o" "." zeros))
    (define `other-zeros (subst "..." "" zeros))

    (untally (append-digits (append-digits (read-natural "shift-left" n TEN) octal-zeros EIGHT TEN)
                            other-zeros TWO TEN))))

;; Return the natural N without its lowest BITS bits.
;;
;;     (shift-right "0x1234" 8)  ; 18
(define (shift-right n bits)
  &public
  (let ((all (columns (read-natural "shift-right" n TWO)))
        (dropped (natural "shift-right" bits)))
    (define `kept
      (words (rest (nth-rest dropped all))))

    (cond ((zero? dropped) (from-bits all))
          ;; No list has that many words, and Make could not count them.
          ((word 9 (digit-list dropped)) 0)
          (else (from-bits (wordlist 1 kept all))))))

;; Return the least multiple of ALIGNMENT that is not below N. ALIGNMENT is above zero, and need not
;; be a power of two.
;;
;;     (align-up "0x1001" "4K")  ; 8192
(define (align-up n alignment)
  &public
  (let ((value (read-integer "align-up" n))
        (step (natural "align-up" alignment)))
    (if (zero? step)
        (error (.. "align-up: \"" alignment "\" is not above zero"))
        (int+ value (lastword (divide-flooring (negate value) step))))))
