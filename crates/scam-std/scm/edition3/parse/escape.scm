;; The `\xHH` escapes of edition 3's strings.

(require "core")
(require "string")

(define `hex-digits "0 1 2 3 4 5 6 7 8 9 a b c d e f")

;; The hexadecimal digit that the word TEXT starts with, or nil.
(define (leading-digit text)
  (strip (foreach (digit (._. hex-digits "A B C D E F"))
           (if (filter (.. digit "%") text) digit))))

;; A list of as many words as DIGIT is worth.
(define (digit-tally digit)
  (wordlist 2 (index-of hex-digits (string-lower digit)) hex-digits))

;; The word TEXT with its two leading digits replaced by that byte, or `!?` if it lacks them.
(define (decode-leading-byte text)
  (let ((high (leading-digit text)))
    (let ((low (if high (leading-digit (patsubst (.. high "%") "%" text)))))
      (if low
          (.. (bytes-from-bytecodes (words (._. (foreach (_ (digit-tally high)) hex-digits)
                                                (digit-tally low))))
              (patsubst (.. high low "%") "%" text))
          "!?"))))

;; Gives the encoded TOKEN with each `\xHH` decoded, or nil if it has any other escape.
(define (unescape-bytes token) &public
  (let ((decoded (foreach (piece (subst "\\" " \\" token) "")
                   (cond ((filter "!x%" (subst "\\x" "!x" piece))
                          (decode-leading-byte (subst "\\x" "" piece)))
                         ((findstring "\\" piece) "!?")
                         (else piece)))))
    (if (not (findstring "!?" decoded))
        decoded)))
