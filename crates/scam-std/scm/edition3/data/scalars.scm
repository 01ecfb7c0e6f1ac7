;; Recognising the numbers, dates and times of JSON and TOML.

(require "../core/digits.scm")
(require "../core/long.scm")
(require "unicode.scm")

;; Return SHAPE, whose digits are all 0, with `12` for each run of them. Nothing can forge that.
(define `(outline shape)
  (subst 0 12 21 "" shape))

;; Return the words of LIST that are not decimal numbers, judging each by the word in its place in
;; SPELLINGS. A number has an optional `-`, no needless zero in front, and `_` only between digits.
(define (non-decimals spellings list)
  (define `unsigned
    (patsubst "-%" "%" (addsuffix "!|" spellings)))
  (define `shapes
    (subst 2 1 3 1 4 1 5 1 6 1 7 1 8 1 9 1 " 00" " ?" " 01" " ?" " 0_" " ?" 1 0 (._. "" unsigned)))
  (define `forms
    (subst "2_1" "" "E" "e" "e+1" "e1" "e-1" "e1" "2e12!|" "2!|" "2.12!|" "2!|" (outline shapes)))

  (patsubst "%!|" "" (subst "!|" "!| " (patsubst "12!|%" "" (join forms list)))))

;; Return the first word of LIST that is not a number, a boolean or `null` in JSON.
(define (bad-json-scalar list)
  &public
  (define `others
    (non-decimals (subst "_" "?" list) list))

  (firstword (patsubst "true" "" (patsubst "false" "" (patsubst "null" "" others)))))

;; Return true if the word TEXT is `0x`, `0o` or `0b` and then digits of that base.
(define (prefixed-integer? text)
  (define `shape
    (cond ((filter "0x%" text) (zero-hex text))
          ((filter "0o%" text) (subst 1 0 2 0 3 0 4 0 5 0 6 0 7 0 8 "?" 9 "?" text))
          (else (subst 1 0 2 "?" text))))

  (filter "12x12 12o12 12b12" (subst "2_1" "" (outline shape))))

(define (leap-year? year)
  (define `multiples-of-four
    (._. "%00 %04 %08 %12 %16 %20 %24 %28 %32 %36 %40 %44 %48"
         "%52 %56 %60 %64 %68 %72 %76 %80 %84 %88 %92 %96"))

  (filter multiples-of-four (patsubst "%00" "%" year)))

;; Return true if there is such a day. MONTH and DAY have two digits.
(define (date? year month day)
  (and (filter "0% 10 11 12" month)
       (filter "0% 1% 2% 30 31" day)
       (filter-out "00% %00 0230 0231 0431 0631 0931 1131" (.. month day))
       (or (filter-out "0229" (.. month day)) (leap-year? year))))

;; Return true if FIELDS, which have two digits, start as an hour, a minute and a second do.
(define (time? fields)
  (not (or (filter-out "0% 1% 20 21 22 23" (word 1 fields))
           (filter-out "0% 1% 2% 3% 4% 5%" (word 2 fields))
           (filter-out "0% 1% 2% 3% 4% 5% 60" (word 3 fields)))))

;; Return the shape of the date or time TEXT, with `!f` for a fraction and `!z` for an offset.
(define (date-shape text)
  (foreach (shape (patsubst "%Z" "%!z" (patsubst "%+00:00" "%Z" (patsubst "%-00:00" "%Z"
                                                                          (zero-digits text)))))
    (.. (basename shape) (subst ".0" "!f" 0 "" (suffix shape)))))

;; Return true if the encoded word TEXT is a date, a time or both, as RFC 3339 has them, except that
;; the seconds may be left out.
(define (date-or-time? text)
  (define `times "00:00 00:00:00 00:00:00!f")
  (define `dates (._. "0000-00-00" (addprefix "0000-00-00T" (._. times (addsuffix "!z" times)))))
  (define `(valid-time? part)
    (time? (subst ":" " " (basename part))))

  (let ((shape (date-shape (subst "!0" "T" "t" "T" "z" "Z" text)))
        (parts (subst "!0" " " "T" " " "t" " " "Z" "" "z" "" "-" " " "+" " " text)))
    (cond ((filter times shape) (valid-time? parts))
          ((filter dates shape)
           (and (date? (word 1 parts) (word 2 parts) (word 3 parts))
                (valid-time? (word 4 parts))
                (valid-time? (word 5 parts)))))))

;; Return the first word of LIST that is not a number, a boolean, a date or a time in TOML.
(define (invalid-toml-scalar list)
  &public
  (define `(valid? text)
    (if (filter "0x% 0o% 0b%" text) (prefixed-integer? text) (date-or-time? text)))
  (define `others
    (not-matching "true false inf +inf -inf nan +nan -nan"
                  (non-decimals (patsubst "+%" "-%" list) list)))

  (firstword (foreach (text others)
               (if (not (valid? text)) text))))
