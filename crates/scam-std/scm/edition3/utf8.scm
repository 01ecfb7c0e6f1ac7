;; Converting between code points and the byte values of UTF-8.
;;
;; `string-to-bytecodes` and `string-from-bytecodes`, in `string`, convert between byte values and
;; text.

(require "core/cache.scm")
(require "core/digits.scm")

;; Both directions are a change of base, done on *tallies*. A tally has four places, and writes a
;; digit as that many copies of the letter for its place: d, c, b and, for the units, a. So in base
;; 64 `bbaaa` is 131.

(define `four "aaaa")
(define `ten "aaaaaaaaaa")
(define sixty-four (subst "a" four "a" four four))
(define hundred (subst "a" ten ten))

;; A word for each byte value above 0, from which to cut runs and to count.
(define units (subst "a" four "a" "a " sixty-four))

;; Return the units from the FROMth to the TOth as a run.
(define `(run from to)
  (subst " " "" (wordlist from to units)))

;; Return TALLY times FACTOR, plus ADDEND, in base BASE. Those three are runs of `a`.
(define (multiply-add tally factor addend base)
  (define `(in-place letter run)
    (subst "a" letter run))

  (subst "a" factor "b" (in-place "b" factor) "c" (in-place "c" factor) "d" (in-place "d" factor)
         "+" addend
         base "b" (in-place "b" base) "c" (in-place "c" base) "d"
         (.. tally "+")))

;; Return the digit of TALLY in the place LETTER, plus the number of words in OFFSET.
(define (digit letter tally offset)
  (words (._. offset (filter letter (subst letter (.. " " letter " ") tally)))))

;; Return the base-64 tally of the list of digits DECIMAL, or any tally that is too large to
;; encode.
(define (from-decimal decimal tally)
  (if (and decimal (not (findstring "ddddd" tally)))
      (from-decimal (rest decimal)
                    (multiply-add tally ten (run 1 (firstword decimal)) sixty-four))
      tally))

(define (encode-tally tally)
  (define `(byte offset letter)
    (digit letter tally (wordlist 1 offset units)))
  (define `(at-least? count letter)
    (findstring (subst "a" letter (run 1 count)) tally))

  (cond ((or (findstring "ddddd" tally)
             (and (findstring "dddd" tally) (at-least? 16 "c")))
         "?")
        ((or (findstring "d" tally) (at-least? 16 "c"))
         (._. (byte 240 "d") (byte 128 "c") (byte 128 "b") (byte 128 "a")))
        ((or (findstring "c" tally) (at-least? 32 "b"))
         (._. (byte 224 "c") (byte 128 "b") (byte 128 "a")))
        ((findstring "bb" tally)
         (._. (byte 192 "b") (byte 128 "a")))
        (else
         (digit "a" (subst "b" sixty-four tally) nil))))

;; Return the vector of the UTF-8 byte values for the vector of code points CODES. A code above
;; 1114111 gives the one element `?`.
;;
;;     (utf8-encode [65 233])  ; [65 195 169]
(define (utf8-encode codes)
  &public
  (foreach (code codes)
    (cached (.. "^utf8.bytes." code) (encode-tally (from-decimal (spread-digits code) nil)))))

;; Return the base-100 tally of the six-bit parts of TAIL, after those already in TALLY.
(define (from-continuations tail tally)
  (if tail
      (from-continuations (rest tail)
                          (multiply-add tally sixty-four (run 129 (firstword tail)) hundred))
      tally))

(define (to-decimal tally)
  ;; Counting from 100 gives each place two digits after a 1.
  (define `places
    (foreach (letter "d c b a")
      (digit letter tally (wordlist 1 100 units))))

  (or (trim-zeros (subst " 1" "" (.. " " places))) 0))

;; Return the code point of the vector of BYTES, which is one sequence.
(define (decode-sequence bytes)
  (define `tail
    (wordlist 2 4 bytes))
  (define `lead-bits
    (run (word (words (wordlist 1 4 bytes)) "1 193 225 241") (firstword bytes)))

  (to-decimal (from-continuations tail lead-bits)))

;; Return BYTE, with `_` before it if it continues a sequence.
(define (mark-continuation byte)
  (if (and (run 128 byte) (not (run 192 byte)))
      (.. "_" byte)
      byte))

;; Return the vector of the code points for the vector of UTF-8 byte values BYTES.
;;
;;     (utf8-decode [65 195 169])  ; [65 233]
(define (utf8-decode bytes)
  &public
  (define `sequences
    (subst " _" "_" (foreach (byte bytes)
                      (cached (.. "^utf8.marked." byte) (mark-continuation byte)))))

  (foreach (sequence sequences)
    (if (findstring "_" sequence)
        (cached (.. "^utf8.code." sequence) (decode-sequence (subst "_" " " sequence)))
        sequence)))
