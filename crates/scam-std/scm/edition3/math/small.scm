;; Short cuts for the operands that programs use most: naturals of up to three digits, and 1.
;;
;; `wordlist` turns a small natural into that many words, and `words` turns them back.

(define `(ten-times list)
  (subst "i" "i i i i i i i i i i" list))

(define *thousand* (ten-times (ten-times (ten-times "i"))))

;; Return a list of N words, each an `i`. N has at most three digits.
(define `(units n)
  &public
  (wordlist 1 n *thousand*))

;; Return true if SHAPE, that of two naturals, has at most three digits in each.
(define `(small? shape)
  &public
  (findstring shape "000 000"))

;; Return X plus Y.
(define `(add-small x y)
  &public
  (words (._. (units x) (units y))))

;; Return X minus Y.
(define `(subtract-small x y)
  &public
  (let ((xs (.. "<" (units x)))
        (ys (.. "<" (units y))))
    (if (findstring ys xs)
        (words (subst ys "" xs))
        (.. "-" (words (subst xs "" ys))))))

;; Return X times Y. The cost grows with the product, so this is for two digits each.
(define `(multiply-small x y)
  &public
  (words (subst "i" (units x) (units y))))

;; Return the quotient and the remainder of X and Y, which is not zero.
(define `(divide-small x y)
  &public
  (let ((parts (subst (.. (units y) " ") "q " (.. (units x) " "))))
    (._. (words (filter "q" parts)) (words (filter "i" parts)))))

(define `(ending n from to)
  (patsubst (.. "%" from) (.. "%" to) n))

;; Return the natural N plus one, or nil if that takes a carry or N starts with a zero.
(define (next-without-carry n)
  &public
  (filter-out (._. n "0%")
              (._. (ending n 0 1) (ending n 1 2) (ending n 2 3) (ending n 3 4) (ending n 4 5)
                   (ending n 5 6) (ending n 6 7) (ending n 7 8) (ending n 8 9))))

;; Return the natural N minus one, or nil if that takes a borrow or N starts with a zero.
(define (previous-without-borrow n)
  &public
  (filter-out (._. n "0%")
              (._. (ending n 1 0) (ending n 2 1) (ending n 3 2) (ending n 4 3) (ending n 5 4)
                   (ending n 6 5) (ending n 7 6) (ending n 8 7) (ending n 9 8))))
