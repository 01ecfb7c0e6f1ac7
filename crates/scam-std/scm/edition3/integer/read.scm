;; Reading integers as they are written in Makefiles, linker scripts and headers.

(require "tally.scm")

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

;; Return the tally in BASE for the size of the integer TEXT. If it is none, blame the function WHO.
(define (read-magnitude who text base)
  (or (and (not (word 2 (native-strip text)))
           (read-unsigned (patsubst "-%" "%" (native-strip text)) base))
      (error (.. who ": \"" text "\" is not an integer"))))

;; Return the integer TEXT in decimal. If it is none, blame the function WHO.
(define (read-integer who text)
  &public
  (patsubst "-0" 0 (.. (findstring "-" text) (untally (read-magnitude who text TEN)))))

;; Return the tally in BASE for the natural TEXT. If it is none, blame the function WHO.
(define (read-natural who text base)
  &public
  (foreach (t (read-magnitude who text base))
    (if (and (findstring "-" text) (findstring "i" t))
        (error (.. who ": \"" text "\" is negative"))
        t)))
