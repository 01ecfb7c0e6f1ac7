;; Where objects and arrays are kept. Each has a *place*, such as `^object.7`, with which the names
;; of all its Make variables start. Its value is the place, a `!` and brackets. The `!` has to be
;; encoded in a vector, which tells `format` that it is looking at one.

(require "core")

(define last-place 0)

;; Gives a place that has not been used.
(define (new-place) &public
  (set last-place (1+ last-place))
  (.. "^object." last-place))

;; Gives the number that tells PLACE from the others.
(define `(place-number place) &public
  (subst "^object." "" place))

;; Gives the place that stands for the `%` of PATTERN in the encoding of VALUE, if that is in use.
(define (place-in pattern value) &public
  (foreach (place (filter "^object.%" (filtersub pattern "%" [value])))
    (if (native-bound? place) place)))
