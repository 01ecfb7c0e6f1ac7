;; Pseudo-random numbers. One seed gives one sequence, on every Make and on the engine, and a
;; program that sets no seed has the seed 1. They are easy to predict, so make no secrets of them.
;;
;;     (random-seed (shell "date +%s"))
;;     (random-range 1 7)   ; the throw of a die

(require "core")
(require "math")
(require "core/digits.scm")
(require "object/array.scm")

;; This is the "minimal standard" generator of Park and Miller. Its state takes each value from 1 to
;; PERIOD once before any comes again.
(define `modulus 2147483647)
(define `multiplier 48271)
(define `period 2147483646)

;; The state two steps after 1. A seed skips those steps, or a small one would start with small
;; numbers.
(define `head-start 182605794)

(define state head-start)

(define (checked-integer caller n)
  (if (and (numeric? n) (not (subst "-" "" (non-digits n))))
      n
      (error (.. caller ": not an integer: " (format n)))))

;; Starts the sequence that belongs to the integer SEED, and gives nil.
(define (random-seed seed) &public
  (define `start (1+ (mod (- (checked-integer "random-seed" seed) 1) period)))
  (set state (mod (* start head-start) modulus)))

;; Gives the greatest number that `random-int` can give.
(define (random-max) &public
  (- period 1))

;; Gives an integer from 0 to `(random-max)`.
(define (random-int) &public
  (set state (mod (* state multiplier) modulus))
  (- state 1))

;; Gives a number that is at least 0 and less than 1, with up to ten decimals.
(define (random-real) &public
  (/ (random-int) period -10))

;; Gives an integer below SPAN, given N, which is equally likely to be any below LIMIT. An N in the
;; last, incomplete run of SPAN numbers would favour the low results, so it is drawn again.
(define (draw-below span n limit)
  (cond ((< limit span) (draw-below span (+ (* n period) (random-int)) (* limit period)))
        ((< n (- limit (mod limit span))) (mod n span))
        (else (draw-below span (random-int) period))))

;; Gives an integer that is at least LOW and less than HIGH, each with the same chance. Both are
;; integers, of any size.
(define (random-range low high) &public
  (let ((span (- (checked-integer "random-range" high) (checked-integer "random-range" low))))
    (if (> span 0)
        (+ low (draw-below span (random-int) period))
        (error (.. "random-range: no integer is at least " low " and less than " high)))))

;; Gives 0 or 1.
(define (flip) &public
  (mod (random-int) 2))

;; No two keys are the same, so `sort` drops nothing.
(define (shuffled vec)
  (promote (dict-values (sort (foreach (item vec) {(random-int): item})))))

;; Gives the elements of the vector ITEMS in a random order. If ITEMS is an array, of the module
;; `object`, rearranges it and gives it.
(define (shuffle items) &public
  (if (array? items)
      (fill-array items (shuffled (array-to-vector items)))
      (shuffled items)))
