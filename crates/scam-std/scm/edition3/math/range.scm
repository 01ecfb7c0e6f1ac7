;; Ranges of plain integers. They take no arithmetic: ten numbers in a row share all but the last
;; digit, so the rest of them is itself a range, a tenth as long.

(require "../core/digits.scm")

;; The most digits that the elements of a range may have in all.
(define `MAX-RANGE-DIGITS 20000000)

;; Return the natural N without its last digit, or 0 if it has only one.
(define (tens-of n)
  (define `(without digit)
    (native-var (.. "1:" digit "=")))

  (or (filter-out n (._. (without 0) (without 1) (without 2) (without 3) (without 4)
                         (without 5) (without 6) (without 7) (without 8) (without 9)))
      0))

;; Return the words of LIST from FROM to TO, or nil unless it has them in that order.
(define (stretch from to list)
  (define `packed
    (subst " " "_" (.. " " list " ")))

  (foreach (tail (word 2 (subst (.. "_" from "_") (.. " _" from "_") (.. "." packed))))
    (if (findstring (.. "_" to "_") tail)
        (native-strip (subst "_" " " (firstword (subst (.. "_" to "_") (.. "_" to " ") tail)))))))

;; Return TENS, unless ten times as many numbers would pass the limit.
(define (within-range-limit tens)
  (define `limit
    (patsubst "%0" "%" MAX-RANGE-DIGITS))

  (if (and (word 100 tens) (word limit (spread-digits tens)))
      (error (.. "math: the limit on number size is " MAX-RANGE-DIGITS " digits in a range"))
      tens))

;; Return the naturals from FROM to TO, going the way that the list of the ten DIGITS goes.
(define (naturals from to digits)
  (or (filter from to)
      (stretch from to
               (patsubst "0%" "%"
                         (foreach (ten (within-range-limit (naturals (tens-of from) (tens-of to) digits)))
                           (addprefix ten digits))))))

;; Return N without leading zeros, and 0 for `-0`. Return nil if it is not a plain integer.
(define (plain-integer n)
  ;; `wordlist` drops the spaces at the ends and keeps the others. The dot protects the last zeros.
  (define `trimmed
    (basename (subst " " 0 (nth-rest 1 (subst "-" "" 0 " " (.. n "."))))))

  (and (subst "-" "" n)
       (findstring (non-digits (subst "<-" "<" (.. "<" n))) "<")
       (or (addprefix (findstring "-" n) trimmed) 0)))

(define (range-between low high)
  (define `negatives
    (addprefix "-" (naturals (subst "-" "" low) (or (filtersub "-%" "%" high) 1) "9 8 7 6 5 4 3 2 1 0")))

  (native-strip (._. (if (findstring "-" low) negatives)
                     (if (not (findstring "-" high))
                         (naturals (or (filter-out "-%" low) 0) high digits)))))

;; Return the integers from LOW to HIGH. Nil if there are none, or if either is not a plain
;; integer.
(define (integer-range low high)
  &public
  (cond ((not (and (small? high) (or (small? low) (findstring low 0)) (not (word 3 (._. low high)))))
         (foreach (from (plain-integer low))
           (foreach (to (plain-integer high))
             (range-between from to))))
        ((filter 0 low) (._. 0 (wordlist 1 high small-numbers)))
        (else (wordlist low high small-numbers))))
