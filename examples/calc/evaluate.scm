;; Working out the value of a tree.

(require "core")
(require "math")
(require "syntax.scm")

;; Each of these takes a number and a count of significant digits.
(define functions
  {sqrt: (lambda (x digits) (pow x 0.5 digits)),
   ln: (lambda (x digits) (log x nil digits)),
   exp: exp,
   sin: sin,
   cos: cos,
   atan: atan})

;; Each of these takes a count of significant digits.
(define constants
  {pi: get-pi,
   e: (lambda (digits) (exp 1 digits))})

(define (power x y digits)
  (cond ((word-index? y) (^ x y))
        ((word-index? (0- y)) (/ 1 (^ x (0- y)) digits))
        (else (pow x y digits))))

(define operators
  {+: +, -: -, *: *, /: /, ^: power})

;; Return the vector of the names that TREE uses and that mean nothing, given the dictionary
;; VARIABLES.
(define (unknown-names tree variables)
  &public
  (define `(unknown name known)
    (if (not (dict-find name known)) [name]))

  (case tree
    ((Name name) (unknown name (append variables constants)))
    ((Call name argument) (append (unknown name functions) (unknown-names argument variables)))
    ((Operation _ left right) (append (unknown-names left variables)
                                      (unknown-names right variables)))
    ((Assignment _ value) (unknown-names value variables))))

;; Return the value of TREE, or `NaN` if it has none. Steps that cannot be exact keep DIGITS digits.
(define (evaluate tree variables digits)
  &public
  (define `(value-of subtree)
    (evaluate subtree variables digits))

  (case tree
    ((Number value) value)
    ((Name name) (or (dict-get name variables) ((dict-get name constants) digits)))
    ((Call name argument) ((dict-get name functions) (value-of argument) digits))
    ((Operation name left right)
     ((dict-get name operators) (value-of left) (value-of right) digits))
    ((Assignment _ value) (value-of value))))
