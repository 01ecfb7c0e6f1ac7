;; Dividing naturals of any length, one digit of the quotient at a time.
;;
;; Each function here takes naturals without leading zeros, and a divisor that is not zero. It
;; returns the quotient and the remainder as two words.

(require "digits.scm")
(require "columns.scm")

;; What is left of the digits that have been divided so far.
(define *remainder* nil)

;; The number that the first three words of COLUMNS stand for, as bare marks.
(define `(marks-of hundreds tens units)
  (subst "." "" (.. (subst "i" (subst "i" TEN TEN) hundreds) (subst "i" TEN tens) units)))

;; Return the natural N, which has at most three digits, as that many marks.
(define (small-to-marks n)
  (let ((columns (columns-of (tally (.. "00" n)))))
    (marks-of (word (words (rrest columns)) columns)
              (word (words (rest columns)) columns)
              (lastword columns))))

;; Divide X by the small natural Y, keeping the remainder as bare marks.
(define (divide-short x y)
  (let ((divisor (small-to-marks y)))
    (define `quotient
      (foreach (column (subst "." " ./" (tally x)))
        (foreach (parts (subst divisor "q/" (.. column (subst "r" *remainder* "rrrrrrrrrr"))))
          (set *remainder* (notdir parts))
          (dir parts))))

    (set *remainder* nil)
    (._. (untally (subst "q/" "i" "/" "" quotient))
         (words (subst "i" "i " *remainder*)))))

;; Long division subtracts a multiple of the divisor by adding its negative, in columns that wrap
;; around. Each negative is worked out when it is first needed, and kept while the divisor stays the
;; same, as it does in modular arithmetic.
(define *divisor* nil)

;; The variable that holds minus the divisor times the value of COLUMN.
(define `(multiple-name column)
  (.. "^math..times" column))

;; COLUMNS, made ready to be joined to another column list. Only empty columns need a `z`.
(define `(addend columns)
  (subst ".i" "i" "." "z" columns))

;; Make the tally Y, which has a leading zero, the divisor.
(define (set-divisor y)
  (set *divisor* y)
  (foreach (column (tally "2 3 4 5 6 7 8 9"))
    (set-native (multiple-name column) nil))
  (set-native (multiple-name (.. "." TEN)) nil)
  (let ((zero (subst "i" "" y)))
    (set-native (multiple-name ".") (addend (columns-of zero)))
    (set-native (multiple-name ".i") (addend (subtract-tallies zero y)))))

;; Return minus the divisor times the value of COLUMN, as an addend.
(define (negative-multiple column)
  (or (native-value (multiple-name column))
      (let ((multiple (addend (settle-sums
                               (join (addprefix "." (negative-multiple (patsubst "%i" "%" column)))
                                     (native-value (multiple-name ".i")))))))
        (set-native (multiple-name column) multiple multiple))))

;; Bring COLUMN down, and return the next column of the quotient. HEAD is the first two digits of
;; the divisor, as marks. The guess that they give is right, or else one too great.
(define (divide-step column head)
  (define `remainder-head
    (marks-of (word 2 *remainder*) (word 3 *remainder*) (word 4 *remainder*)))

  (foreach (guess (subst "q/" "i" "/" "" (dir (.. "./" (subst head "q/" remainder-head)))))
    (set *remainder* (settle-sums (join (._. (rest *remainder*) column)
                                        (negative-multiple guess))))
    (if (findstring "i" (firstword *remainder*))
        (set *remainder* (settle-sums (join *remainder* (subst "." " z" *divisor*)))
             (patsubst "%i" "%" guess))
        guess)))

;; Divide X by Y, which has at least three digits. YS is the column list of Y, and XS that of X with
;; a leading zero.
(define (divide-long xs ys)
  (if (not (filter *divisor* (.. "." (run-together ys))))
      (set-divisor (.. "." (run-together ys))))
  (set *remainder* (._. "." (wordlist 1 (words ys) xs)))
  (let ((head (marks-of nil (word 1 ys) (word 2 ys))))
    (._. (untally (foreach (column (nth-rest (words (._. "." ys)) xs))
                    (divide-step column head)))
         (untally *remainder*))))

;; Divide X by ten to the power of the number of words in ZEROS, which is less than X's length.
(define (split-digits x zeros)
  (let ((digits (digit-list x)))
    (define `kept
      (words (nth-rest (words (._. 1 zeros)) digits)))

    (._. (run-together (wordlist 1 kept digits))
         (trim-leading-zeros (run-together (rest (nth-rest kept digits)))))))

;; Divide X by Y. X-SHAPE and Y-SHAPE are their shapes.
(define (divide-naturals x y x-shape y-shape)
  &public
  (cond
   ((not (findstring y-shape x-shape)) (._. 0 x))
   ((filter (patsubst "0%" "1%" y-shape) y) (split-digits x (rest (subst 0 "0 " y-shape))))
   ((or (findstring y-shape "00")
        (and (findstring y-shape "000") (filter "1% 2% 3% 4%" y)))
    (divide-short x y))
   (else (divide-long (columns-of (tally (.. 0 x))) (columns-of (tally y))))))
