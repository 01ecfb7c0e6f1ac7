;; Naturals below 100, which are most of the operands in a Makefile. One search of a list tells them
;; from all other text, for less than it costs to find a shape.

(require "../core/digits.scm")

;; Return true if N is such a natural without leading zeros, or several that follow each other.
(define `(listed? n)
  (findstring (.. " " n " ") (.. " 0" small-numbers)))

;; Return true if N is such a natural.
(define `(tiny? n)
  &public
  (and (listed? n) (not (word 2 n))))

;; Return true if X and Y are both such naturals.
(define `(both-tiny? x y)
  &public
  (and (listed? x) (listed? y) (not (word 3 (._. x y)))))

;; Return the N words 1 to N.
(define `(count-to n)
  &public
  (wordlist 1 n small-numbers))

;; Return X plus Y.
(define `(add-tiny x y)
  &public
  (words (._. (count-to x) (count-to y))))

;; Return true if X is below Y.
(define `(tiny-below? x y)
  &public
  (findstring (.. " " x " ") (.. " " (wordlist 1 y (.. 0 small-numbers)) " ")))

;; Return X minus Y.
(define `(subtract-tiny x y)
  &public
  (define `(from-to low high)
    (words (wordlist (words (._. 0 (count-to low))) high small-numbers)))

  (or (filter-out "-0" (.. "-" (from-to x y)))
      (from-to y x)))
