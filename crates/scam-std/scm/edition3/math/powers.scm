;; Powers of plain integers, and scaling by powers of ten, within the limit on number size.

(require "digits.scm")
(require "integer.scm")

;; Return COUNT, a number of digits, or stop the program if it passes the limit.
(define (within-limit count)
  &public
  (if (int< MAX-DIGITS count)
      (too-many-digits)
      count))

(define (at-least count list)
  (if (word count list)
      list
      (at-least count (._. list list list list))))

;; Return a run of COUNT zeros, or nil if COUNT is not above zero.
(define (zeros count)
  &public
  (define `some "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0")

  (and (positive? count)
       (run-together (wordlist 1 count (if (int< count 33)
                                           some
                                           (at-least (within-limit count) some))))))

;; Return the integer N times ten to the power PLACES, rounded towards zero. Neither has leading
;; zeros. The engine has a native twin of this.
(define (shift n places)
  &public
  (cond
   ((zero? n) 0)
   ((negative? places)
    (let ((digits (digit-list n)))
      (foreach (kept (int+ (words digits) places))
        (if (positive? kept)
            (run-together (wordlist 1 kept digits))
            0))))
   (else (.. n (zeros places)))))

(define (power-by-squaring base n)
  (if (filter 1 n)
      base
      (let ((root (power-by-squaring base (word 1 (int/ n 2)))))
        (if (odd? n)
            (int* (int* root root) base)
            (int* root root)))))

;; Return about how many digits the integer BASE has when raised to the power N; never too many.
(define (power-length base n)
  (let ((digits (digit-list (unsigned base))))
    (define `log-in-hundredths
      (.. (words (rest digits)) (word (firstword digits) "00 30 47 60 69 77 84 90 95")))

    (shift (int* log-in-hundredths n) -2)))

;; Return the integer BASE to the power of the natural N. Neither has leading zeros.
(define (power base n)
  &public
  (cond
   ((zero? n) 1)
   ((filter "0 1 -1" base) (if (odd? n) base (unsigned base)))
   (else
    (if (int< 9 n)
        (within-limit (power-length base n)))
    (power-by-squaring base n))))
