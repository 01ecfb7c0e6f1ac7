;; The cells of `let-var`: Make variables that are lent for one evaluation of the form. The compiler
;; writes the calls of these functions.
;;
;; A cell that is never closed, after a failure or for the sake of a closure, is never lent again.

(require "base.scm")

;; The cells that have been closed. These variables are only declared, so that a second library in
;; the same Makefile does not set them back.
(declare free-cells)

;; The number of cells that exist, as tallies of the hundreds and of the rest.
(declare cell-hundreds)
(declare cell-units)

(define `(current variable)
  (native-value variable))

(define (new-cell)
  (when (word 100 (current (native-name cell-units)))
    (set cell-hundreds (._. "x" (current (native-name cell-hundreds))))
    (set cell-units nil))
  (set cell-units (._. "x" (current (native-name cell-units))))
  (.. "^cell." (words (current (native-name cell-hundreds))) "." (words cell-units)))

;; Gives the name of a cell that is not in use, after assigning VALUE to it.
(define (open-cell value)
  (foreach (cell (or (firstword (current (native-name free-cells))) (new-cell)))
    (set free-cells (rest (current (native-name free-cells))))
    (set-native cell value cell)))

(define (close-cell cell result)
  (set free-cells (._. cell free-cells))
  result)

(define (cell@ cell)
  (native-value cell))

(define (cell@! cell value ?result)
  (native-eval "$1 := $2")
  result)
