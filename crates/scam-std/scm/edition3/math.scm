;; Decimal arithmetic of any size and precision.
;;
;; A *number* is digits, with an optional `-` before them, an optional fraction, and an optional
;; exponent: `7`, `-0.25`, `6.02e23`. Anything else is a *non-number*, including `1.`, `.5` and
;; `+1`. A *plain integer* has no fraction or exponent, and a *plain natural* no sign either.
;; Unless it says otherwise, a function returns `NaN` for a non-number, or if its result is
;; undefined.
;;
;; Results are in *canonical form*, with no needless sign, zero or point. From 1e-6 up to 1e21 they
;; are written out, and beyond that with an exponent, as in `-1.25e+30`. The exceptions are `+`,
;; `-` and `*` of plain integers and `//` and `mod` of plain naturals, which are always written
;; out.
;;
;; A *precision* P says which digit of a result is the last:
;;
;; | P | the last digit |
;; | --- | --- |
;; | nil | the 16th significant digit |
;; | a plain natural above 0 | the Pth significant digit |
;; | `+N` or `-N` | the one worth ten to that power: `-2` for hundredths, `"+0"` for units |
;;
;; Rounding to the *nearest* sends a tie to the even digit. An *approximate* result is within one
;; unit of its last digit.
;;
;; It is a fatal error to need more than a million digits for a number. An exponent does not count
;; until its zeros have to be written out, as they would for `(+ 1e999999999 1)`.

(require "math/arithmetic.scm" &export)
(require "math/approximate.scm" &export)
(require "math/vectors.scm" &export)
(require "math/fold.scm")
