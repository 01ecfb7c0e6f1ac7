;; What `concat` patterns call in objects that earlier releases have compiled.

;; Text that is not in TEXT, and that cannot overlap itself, to stand for one of its ends.
(define (end-mark text ?padding)
  (define `mark (.. "<|" padding))
  (if (findstring mark text)
      (end-mark text (.. padding padding "|"))
      mark))

(define (starts-with? prefix text)
  (foreach (mark (end-mark text))
    (findstring (.. mark prefix) (.. mark text))))

(define (ends-with? suffix text)
  (foreach (mark (end-mark text))
    (findstring (.. suffix mark) (.. text mark))))

(define (without-prefix prefix text)
  (foreach (mark (end-mark text))
    (subst (.. mark prefix) "" (.. mark text))))

(define (without-suffix suffix text)
  (foreach (mark (end-mark text))
    (subst (.. suffix mark) "" (.. text mark))))
