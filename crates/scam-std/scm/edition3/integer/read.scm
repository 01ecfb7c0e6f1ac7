;; Reading integers as they are written in Makefiles, linker scripts and headers.

(require "../core/digits.scm")
(require "tally.scm")

;; A change of base takes time that is quadratic in the number of digits.
(define `MAX-DIGITS 10000)

;; Return TEXT. If it has too many digits, blame the function WHO.
(define (within-limit who text)
  &public
  (if (word MAX-DIGITS (rest (columns (tally text))))
      (error (.. who ": the limit on a number is " MAX-DIGITS " digits"))
      text))

;; Return the tally T, which is in BASE, times the power of 1024 that the end of SPELLING asks for.
(define `(scale t spelling base)
  ;; Two zeros in base 32 multiply by 1024.
  (append-digits t
                 (cond ((filter "%K" spelling) "..")
                       ((filter "%M" spelling) "....")
                       ((filter "%G" spelling) "......"))
                 (.. SIXTEEN SIXTEEN)
                 base))

;; Return the tally in base TO for SPELLING, which is digits of base FROM and perhaps a unit, or nil
;; if it is not.
(define (read-digits spelling from to)
  (define `digits
    (patsubst "%K" "%" (subst "M" "K" "G" "K" spelling)))

  (let ((t (tally digits)))
    (and t
         (not (or (subst "." "" "i" "" t) (findstring from t)))
         (scale (rebase t from to) spelling to))))

;; Return the tally in BASE for SPELLING, which has no sign, or nil if it is not a number.
(define (read-unsigned spelling base)
  (define `(after prefix)
    (patsubst (.. prefix "%") "%" (subst "X" "x" "O" "o" "B" "b" spelling)))

  (cond ((filter "0x% 0X%" spelling) (read-digits (after "0x") SIXTEEN base))
        ((filter "0o% 0O%" spelling) (read-digits (after "0o") EIGHT base))
        ((filter "0b% 0B%" spelling) (read-digits (after "0b") TWO base))
        (else (read-digits spelling TEN base))))

;; Return the word SPELLING with any unit as one capital letter.
(define (shorten-unit spelling)
  (define `(shorten ending text)
    (patsubst (.. "%K" ending) "%K" (patsubst (.. "%M" ending) "%M"
                                              (patsubst (.. "%G" ending) "%G" text))))

  (shorten "iB" (shorten "B" (subst "k" "K" "m" "M" "g" "G" spelling))))

;; Return the tally in BASE for the size of the integer TEXT. If it is none, blame the function WHO.
(define (magnitude-of who text base)
  (or (and (not (word 2 (native-strip text)))
           (read-unsigned (shorten-unit (patsubst "-%" "%" (native-strip text))) base))
      (error (.. who ": \"" text "\" is not an integer"))))

;; Return the integer TEXT in decimal. If it is none, blame the function WHO.
(define (integer-of who text)
  &public
  ;; Plain decimal digits need no arithmetic, so there may be any number of them.
  (if (native-strip (non-digits (subst "-" "" text)))
      (within-limit who text))
  (patsubst "-0" 0 (.. (findstring "-" text) (untally (magnitude-of who text TEN)))))

;; Return the tally in BASE for the natural TEXT. If it is none, blame the function WHO.
(define (natural-of who text base)
  &public
  (foreach (t (magnitude-of who (within-limit who text) base))
    (if (and (findstring "-" text) (findstring "i" t))
        (error (.. who ": \"" text "\" is negative"))
        t)))
