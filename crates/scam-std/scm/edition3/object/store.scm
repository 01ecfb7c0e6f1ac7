;; Where objects and arrays are kept. Each has a *place*, such as `^object.7`, with which the names
;; of all its Make variables start.

(require "core")

(define last-place 0)

;; Gives a place that has not been used.
(define (new-place) &public
  (set last-place (1+ last-place))
  (.. "^object." last-place))

;; Gives the number that tells PLACE from the others.
(define `(place-number place) &public
  (subst "^object." "" place))

;; Gives the place that stands for the `%` of PATTERN in VALUE, if VALUE is just that and the place
;; is in use.
(define (place-in pattern value) &public
  (foreach (place (filter "^object.%" (filtersub pattern "%" [value])))
    (if (native-bound? place) place)))
