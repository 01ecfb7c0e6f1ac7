;; The conversions of C's `printf`.

(require "core")
(require "math")
(require "string")
(require "utf8")
(require "../core/digits.scm")

;;; Numbers without their signs

(define (in-base n base)
  (.. (if (>= n base) (in-base (// n base) base))
      (word (1+ (mod n base)) (._. digits "a b c d e f"))))

(define (padding fill width text)
  (string-repeat fill (- width (string-len text))))

;; The natural N in at least PRECISION digits.
(define (integer-text letter n precision alternate?)
  (let ((text (trim-zeros (cond ((filter "o" letter) (in-base n 8))
                                ((filter "x" letter) (in-base n 16))
                                (else n)))))
    (.. (or (padding 0 (or precision 1) text) (if (and alternate? (filter "o" letter)) 0))
        text)))

(define (fixed-text x decimals alternate?)
  (format-fixed x nil (if (or alternate? (> decimals 0)) decimals)))

;; The power of ten of the first digit of X, once it is rounded to COUNT digits.
(define (exponent-of x count)
  (if (= x 0) 0 (- (nth 2 (frexp10 (round x count))) 1)))

;; `[MANTISSA EXPONENT]`, as two texts.
(define (scientific-parts x decimals alternate?)
  (let ((exponent (exponent-of x (1+ decimals))))
    [(fixed-text (* x (.. "1e" (- 0 exponent))) decimals alternate?)
     (.. (if (< exponent 0) "e-" "e+") (padding 0 2 (abs exponent)) (abs exponent))]))

(define (trim-fraction text)
  (if (and (findstring "." text) (filter "%0" text))
      (trim-fraction (patsubst "%0" "%" text))
      (patsubst "%." "%" text)))

(define (general-text x count alternate?)
  (let ((exponent (exponent-of x count)))
    (let (([mantissa suffix] (if (and (>= exponent -4) (< exponent count))
                                 [(fixed-text x (- (- count 1) exponent) alternate?)]
                                 (scientific-parts x (- count 1) alternate?))))
      (.. (if alternate? mantissa (trim-fraction mantissa)) suffix))))

;;; One conversion

(define (bad-value wanted value)
  (error (.. "fmt: expected " wanted ", but got " (format value))))

(define (checked-number value)
  (if (eq? (* value 1) "NaN") (bad-value "a number" value) value))

;; VALUE written out in full.
(define (checked-integer value)
  (if (and (numeric? value) (= (trunc value) value) (not (eq? (trunc value) "NaN")))
      (format-fixed value)
      (bad-value "an integer" value)))

(define (magnitude-text letter value precision alternate?)
  (define `x (abs (checked-number value)))
  (cond ((filter "f" letter) (fixed-text x (or precision 6) alternate?))
        ((filter "e" letter) (concat-vec (scientific-parts x (or precision 6) alternate?)))
        ((filter "g" letter) (general-text x (max (or precision 6) 1) alternate?))
        (else (integer-text letter (abs (checked-integer value)) precision alternate?))))

(define (justify flags width text)
  (if (filter "-" flags)
      (.. text (padding " " width text))
      (.. (padding " " width text) text)))

(define (number-text flags width precision letter value)
  (let ((text (magnitude-text letter value precision (filter "#" flags)))
        (prefix (.. (cond ((< value 0) "-")
                          ((filter "u o x" letter) nil)
                          ((filter "+" flags) "+")
                          ((filter [" "] flags) " "))
                    (if (and (filter "#" flags) (filter "x" letter) (!= value 0)) "0x"))))
    (define `zero-filled?
      (and (filter 0 flags) (not (filter "-" flags)) (or (filter "e f g" letter) (not precision))))
    (justify flags width (.. prefix (if zero-filled? (padding 0 width (.. prefix text))) text))))

(define (character-text code)
  (if (and (word-index? code) (<= code 1114111))
      (string-from-bytecodes (utf8-encode (trim-zeros code)))
      (bad-value "the code of a character" code)))

(define (convert flags width precision letter value)
  (cond ((filter "s" letter)
         (justify flags width (if precision (string-slice 1 precision value) value)))
        ((filter "c" letter) (justify flags width (character-text value)))
        ((filter "X E F G" letter)
         (string-upper (number-text flags width precision (string-lower letter) value)))
        (else (number-text flags width precision letter value))))

;;; The template

;; The first of CHARACTERS, for as long as they are in GROUP.
(define (leading group characters)
  (if (filter group (firstword characters))
      (append (firstword characters) (leading group (rest characters)))))

(define `(without some characters)
  (nth-rest (1+ (words some)) characters))

;; Gives `[NUMBER CHARACTERS VALUES]`: the width or precision with which CHARACTERS start, or 0, and
;; what is left of both.
(define (take-number characters values)
  (let ((given (leading digits characters)))
    (if (filter "*" (firstword characters))
        [(checked-integer (first values)) (rest characters) (rest values)]
        [(or (trim-zeros (concat-vec given)) 0) (without given characters) values])))

(define `conversion-letters "d i u o x X f F e E g G c s")

;; Takes apart PIECE, a part of the template between one `%` and the next. Gives
;; `[FLAGS WIDTH PRECISION LETTER TEXT VALUES]`, where TEXT follows the conversion, and VALUES are
;; those that no `*` has taken.
(define (read-conversion piece values)
  (let ((flags (leading ["-" "+" " " "#" 0] (string-to-chars piece))))
    (let (([width characters values] (take-number (without flags (string-to-chars piece)) values)))
      (let (([precision characters values] (if (filter "." (firstword characters))
                                               (take-number (rest characters) values)
                                               [nil characters values])))
        (let (([letter ...text] (without (leading "h l L j z t" characters) characters)))
          [(._. flags (findstring "-" width)) (abs width) (filter-out "-%" precision) letter
           (concat-vec text) values])))))

;; Gives `[TEXT VALUES]`: the text for PIECE, and the values that are left.
(define (fill-piece piece values)
  (let (([flags width precision letter text values] (read-conversion piece values)))
    (if (not (filter conversion-letters [letter]))
        (error (.. "fmt: no conversion starts " (format (.. "%" piece)))))
    [(.. (convert flags width precision letter (first values)) text) (rest values)]))

;; An empty piece lies inside a `%%`, so the piece after it is plain text.
(define (fill-pieces done pieces values)
  (cond ((not pieces)
         (if values (error "fmt: there are more values than conversions") done))
        ((and (not (first pieces)) (rest pieces))
         (fill-pieces (.. done "%" (nth 2 pieces)) (rrest pieces) values))
        (else (let (([text others] (fill-piece (first pieces) values)))
                (fill-pieces (.. done text) (rest pieces) others)))))

;; Gives TEMPLATE with each conversion replaced by the next of VALUES, and each `%%` by `%`. As in
;; C, a conversion is `%`, any of the flags `-`, `+`, space, `#` and `0`, a width, a `.` and a
;; precision, and a letter. Only the letter is needed. A `*` takes the width or the precision from
;; VALUES, and sizes such as `l` are ignored.
;;
;; | letter | writes |
;; | --- | --- |
;; | `d`, `i`, `u`; `o`; `x`, `X` | an integer in decimal; in octal; in hexadecimal |
;; | `f`, `F`; `e`, `E`; `g`, `G` | a number without an exponent; with one; whichever suits it |
;; | `s` | a string |
;; | `c` | the character that has this code point |
;;
;; Numbers are exact and of any size. So a negative one has a `-` in every base, and a tie in
;; decimal is rounded to the even digit. Widths count characters. An unknown conversion, a value of
;; the wrong kind or a value too many is a fatal error; a missing one is nil.
;;
;; A TEMPLATE that is a literal is taken apart at compile time, so that the program gets only the
;; conversions that it names.
;;
;;     (fmt "%-5s|%6.2f|%#x" "pi" 3.14159 255)   ; "pi   |  3.14|0xff"
(define (fmt template ...values) &public
  (let (([text ...pieces] (split "%" template)))
    (fill-pieces text pieces values)))
