;; Trimming, testing and padding text.
;;
;; These take any string. Unlike Make's own functions, they give no meaning to `%` or to blanks.

(require "core")
(require "core/count.scm")
(require "core/digits.scm")
(require "core/long.scm")
(require "text/characters.scm")

(define (trim-encoded text)
  ;; Each run of white space becomes one word, and a run at either end joins the mark there.
  (define `spread
    (subst "!0" " !0\t" "!+" " !+\t" "!2" " !2\t" "!3" " !3\t" text))
  (define `marked
    (subst "\t " "" (.. "!<\t" spread " !>")))

  (promote (subst " " "" (drop-words "!<%" (drop-words "%!>" marked)))))

;; Return S without the spaces, tabs, carriage returns and newlines at its ends.
;;
;;     (trim " a  b\n")  ; "a  b"
(define (trim s)
  &public &known &pure (&takes text) (&gives part-of-last)
  ;; `strip` will do, if all that it takes away is spaces at the ends.
  (if (subst (strip s) "" " " "" s)
      (trim-encoded [s])
      (strip s)))

;;; Prefixes and suffixes

;; TEXT with a mark at its start that occurs nowhere else in it, so that a search can only match
;; there.
(define `(mark-start text)
  (.. "!<" (subst "!" "!1" text)))

;; The mirror image of `mark-start`.
(define `(mark-end text)
  (.. (subst "!" "1!" text) ">!"))

;; Return 1 if S starts with PREFIX. Every string starts with nil.
;;
;;     (starts-with? "50%" "50% off")  ; 1
(define (starts-with? prefix s)
  &public &known &pure (&takes delimiter text) (&gives truth)
  (if (findstring (mark-start prefix) (mark-start s)) 1))

;; Return 1 if S ends with SUFFIX. Every string ends with nil.
(define (ends-with? suffix s)
  &public &known &pure (&takes delimiter text) (&gives truth)
  (if (findstring (mark-end suffix) (mark-end s)) 1))

;; Return S without PREFIX at its start, or S itself if it does not start so.
;;
;;     (remove-prefix "v" "v1.2")  ; "1.2"
(define (remove-prefix prefix s)
  &public &known &pure (&takes delimiter text)
  (subst (mark-start prefix) "" "!<" "" "!1" "!" (mark-start s)))

;; Return S without SUFFIX at its end, or S itself if it does not end so.
;;
;;     (remove-suffix ".c" "a b.c.c")  ; "a b.c"
(define (remove-suffix suffix s)
  &public &known &pure (&takes delimiter text)
  (subst (mark-end suffix) "" ">!" "" "1!" "!" (mark-end s)))

;;; Padding

;; Return the spaces that S lacks to be WIDTH characters long.
(define (padding caller width s)
  (define `negative?
    (filter "-" (non-digits (filter "-%" (filter-out "-" width)))))

  (if (not negative?)
      (let ((width (read-count caller width)))
        (define `line
          (wordlist 1 width (._. (cells s) (repeat-words "." width))))
        (subst " " "" "_" "" "." " " line))))

;; Return S with spaces before it, to make WIDTH characters. A longer S is not cut.
;;
;;     (pad-left 4 "é")  ; "   é"
(define (pad-left width s)
  &public &leaf (&takes number text)
  (.. (padding "pad-left" width s) s))

;; Return S with spaces after it, to make WIDTH characters. A longer S is not cut.
(define (pad-right width s)
  &public &leaf (&takes number text)
  (.. s (padding "pad-right" width s)))

;;; Lines, names and warnings

;; Return the vector of the lines of S. A line ends at a newline or at CR LF, and the last one need
;; not end at all.
;;
;;     (lines "one\n\ntwo three\n")  ; ["one" "" "two three"]
(define (lines s)
  &public &pure (&takes text) (&gives vector)
  (if s
      (subst "!_" "" (strip (patsubst "!_" [nil] (subst "!3!2" "!2" "!2" "!_ " [s]))))))

;; Return S as the name of a C macro: in upper case, with `_` for each ASCII character that is no
;; letter or digit.
;;
;;     (macro-name "sys/epoll.h")  ; "SYS_EPOLL_H"
(define (macro-name s)
  &public &pure (&takes text)
  (subst " " "_" (macro-words s)))

;; Write MESSAGE to standard error as Make's `warning` does, after the place in the Makefile that
;; is being read. Return nil.
(define (warn message)
  &public &void (&takes output)
  (native-call "warning" message))
