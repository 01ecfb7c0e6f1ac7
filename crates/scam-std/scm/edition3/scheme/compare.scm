;; Comparing strings and collections.

(require "core")
(require "list")
(require "math")
(require "string")
(require "../object/array.scm")

;; Gives -1 if the string A comes before B in the order of their bytes, 1 if it comes after, and 0
;; if they are equal.
(define (string-compare a b) &public
  (define `(codes text) (._. (string-to-bytecodes text) 0))
  (or (firstword (foreach (pair (uniq (join (addsuffix ":" (codes a)) (codes b))))
                   (let (([x y] (subst ":" " " pair)))
                     (cond ((eq? x y) nil)
                           ((< x y) -1)
                           (else 1)))))
      0))

(declare (alike? a b outer))

(define (elements-alike? as bs outer)
  (and (eq? (words as) (words bs))
       (all? (lambda ([a b]) (alike? a b outer)) (zip as bs))))

;; OUTER has the pairs of arrays that are being compared already, for an array can hold itself.
(define (alike? a b outer)
  (define `pair (.. a b))
  (cond ((eq? a b) 1)
        ((and (array? a) (array? b))
         (if (filter pair outer)
             1
             (elements-alike? (array-to-vector a) (array-to-vector b) (._. pair outer))))
        ;; Only a vector can still hold an array, and decoding it shows a difference.
        ((and (findstring "<^object." a) (not (eq? a (promote a))))
         (elements-alike? a b outer))))

;; Gives 1 if A and B are `eq?`, or are both arrays or both vectors whose elements are `equal?`.
;; Otherwise gives nil.
;;
;;     (equal? [1 (array 2 3)] [1 (array 2 3)])   ; 1
(define (equal? a b) &public
  (alike? a b nil))
