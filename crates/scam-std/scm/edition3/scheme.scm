;; The habits of other Schemes, for people who come from one.
;;
;;     (require "scheme")
;;     (let* ((a 3) (b (inc a)))
;;       (sqrt (apply + (map * [a b] [a b]))))   ; 5
;;
;; Its arithmetic takes any number of arguments, and fails on a non-number where `math` gives `NaN`.
;; It hides the usual `apply` and `error`, and the names of `math` that it shares, so require it
;; last.

(require "scheme/numbers.scm" &export)
(require "scheme/compare.scm" &export)
(require "scheme/read.scm" &export)
(require "scheme/forms.scm" &export)
