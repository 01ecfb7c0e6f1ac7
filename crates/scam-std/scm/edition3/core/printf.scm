;; Format strings.

(require "format.scm")

;; A format is worked on in its word encoding, cut into *pieces* just before each code. The first
;; piece is plain text, and each later one is `CODE!_TEXT`. While it is being cut, `!p` stands for
;; `%%`. Each text starts with `!.`, so that none is empty.

(define `(encode-format fmt)
  (.. "!." (subst "%%" "!p" [fmt])))

(define `(cut-at code text)
  (subst (.. "%" code) (.. " " code "!_!.") text))

(define (cut-at-each codes text)
  (if codes
      (cut-at-each (rest codes) (cut-at (firstword codes) text))
      text))

;; Join PIECES, with the elements of `(CONVERT code value)` in place of each code.
(define `(fill-in pieces values convert)
  (define `used-values
    (wordlist 2 (words pieces) (._. 0 values)))
  (define `filled
    (foreach (piece (join (rest pieces) (addprefix "!_" used-values)))
      (define `(part n)
        (word n (subst "!_" " " piece)))
      (.. (convert (part 1) (part 3)) (part 2))))

  (promote (subst " " "" "!p" "%" (.. (firstword pieces) filled))))

;; Like `vsprintf`, with codes of your own. CODES is a list of letters. For each `%C` in FMT,
;; `(FN C V)` is called, where V is a vector of just the next value, or nil if none is left. FN
;; returns a vector, whose elements are inserted with nothing between them.
;;
;;     (vsprintfx "%t!" ["ab"] "t" (lambda (code v) (._. v v)))  ; "abab!"
(define (vsprintfx fmt values codes fn)
  &public
  (let ((pieces (cut-at-each (native-strip codes) (encode-format fmt))))
    (fill-in pieces values fn)))

;; Return FMT with `%s` replaced by the next element of VALUES, `%q` by the `format` of the next
;; element, and `%%` by `%`. Any other `%` stays. Missing values are nil, and extra ones are
;; ignored.
(define (vsprintf fmt values)
  &public &known
  (define `(convert code value)
    (if (findstring "s" code)
        value
        [(format (promote value))]))

  (let ((pieces (cut-at "q" (cut-at "s" (encode-format fmt)))))
    (fill-in pieces values convert)))

;; Like `vsprintf`, with the values as arguments.
;;
;;     (sprintf "%s is %q" "x" "a b")  ; "x is \"a b\""
(define (sprintf fmt ...values)
  &public &known (&takes text)
  (vsprintf fmt values))

;; Print what `sprintf` would return, and a newline. Return nil.
(define (printf fmt ...values)
  &public &known &void (&takes output)
  (print (vsprintf fmt values)))
