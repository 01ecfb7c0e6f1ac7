(require "core")
(require "version.scm" &private)

(define rising
  "0.9 1.0.0-2 1.0.0-alpha 1.0.0-alpha.1 1.0.0-beta.2 1.0.0-beta.11 1.0.0 1.9 1.10 1.10.1")

(foreach (n (indices (rest rising)))
  (let (([earlier later] (nth-rest n rising)))
    (expect (version-compare earlier later) "<")
    (expect (version-compare later earlier) ">")))

(expect (version-compare "v1.2" "1.2.0+build-5") "=")

(expect (version-filter ">=1.0 <1.10" rising) "1.0.0 1.9")
(expect (version-filter "1.10" rising) "1.10")
(expect (version-max "1.9 1.10 1.2") "1.10")
(expect (version-max nil) nil)
