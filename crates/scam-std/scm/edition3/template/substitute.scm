;; Puts the arguments of a call into a macro's definition. It is one pass, so a `%1` in an argument
;; stays.

(require "core")

(define `(after prefix piece)
  (patsubst (.. prefix "%") "%" piece))

(define `(leading-digit piece)
  (strip (foreach (digit "0 1 2 3 4 5 6 7 8 9")
           (if (filter (.. digit "%") piece) digit))))

;; A number takes as many digits as still name an argument, so `%10` is the first and a `0` unless
;; there are ten. NUMBER holds those taken so far, and PIECE what follows them.
(define (fill-number number piece args)
  (let ((digit (leading-digit piece)))
    (cond ((and digit (filter-out 0 (.. number digit)) (word (.. number digit) args))
           (fill-number (.. number digit) (after digit piece) args))
          (number (.. (word number args) piece))
          (else (.. "%" piece)))))

;; PIECE is the demoted text from after one `%` up to the next. The result is demoted too.
(define (fill piece args)
  (cond ((filter "[%" piece) (.. "%" piece))
        ((filter "#%" piece) (.. (words args) (after "#" piece)))
        ((filter "*%" piece) (.. (subst " " "!0" args) (after "*" piece)))
        ((filter "@%" piece) (.. (subst " " "!0" (patsubst "%" "{%}" args)) (after "@" piece)))
        (else (fill-number nil piece args))))

;; Gives DEFINITION with `%1`..`%N`, `%#`, `%*` and `%@` replaced, for the vector ARGS.
(define (substitute definition args) &public
  (promote (subst " " "" (foreach (piece (subst "%" " !%" [definition]))
                           (if (findstring "!%" piece)
                               (fill (subst "!%" "" piece) args)
                               piece)))))
