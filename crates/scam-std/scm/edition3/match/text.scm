;; What `concat` patterns do when the program runs.

(require "core")

;; Text that is not in TEXT, and that cannot overlap itself, to stand for one of its ends.
(define (end-mark text ?padding)
  (define `mark (.. "<|" padding))
  (if (findstring mark text)
      (end-mark text (.. padding padding "|"))
      mark))

(define (starts-with? prefix text) &public
  (foreach (mark (end-mark text))
    (findstring (.. mark prefix) (.. mark text))))

(define (ends-with? suffix text) &public
  (foreach (mark (end-mark text))
    (findstring (.. suffix mark) (.. text mark))))

(define (without-prefix prefix text) &public
  (foreach (mark (end-mark text))
    (subst (.. mark prefix) "" (.. mark text))))

(define (without-suffix suffix text) &public
  (foreach (mark (end-mark text))
    (subst (.. suffix mark) "" (.. text mark))))

;; The text before the first INFIX.
(define (text-before infix text) &public
  (first (split infix text)))

;; The text after the first INFIX.
(define (text-after infix text) &public
  (without-prefix (.. (text-before infix text) infix) text))
