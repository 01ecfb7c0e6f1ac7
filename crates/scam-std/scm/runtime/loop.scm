;; Repeats the rounds of a function that loops, in bounded stack.
;;
;; A *round* takes its arguments, and either leaves the next ones in `^1`, `^2`, ... and gives nil, or
;; gives something. So `or` runs rounds until one stops. A tree of such `or`s, and then a taller one,
;; gives any number of rounds at logarithmic depth. A wide call slows all the calls beneath it, so there
;; is a set of these for each number of arguments.

(define `(state n)
  (native-var (.. "^" n)))

(define `this-function
  (native-var 0))

;; Runs AGAIN eight times, and then eight trees with one dot less in DEPTH.
(define `(tree round depth again)
  (define `subtree
    (native-call this-function round (patsubst ".%" "%" depth)))

  (or again again again again again again again again
      (if depth (or subtree subtree subtree subtree subtree subtree subtree subtree))))

;; Runs AGAIN, and then ever taller trees by the function named TREE-NAME.
(define `(forest round depth tree-name again)
  (or again again again
      (native-call tree-name round depth)
      (native-call this-function round (.. "." depth))))

;; Assigns the Nth argument of the function that uses this.
(define `(keep n)
  (native-eval (.. "^" n " := $" n)))

(define `(again/1 round)
  (native-call round (state 1)))
(define (tree/1 round depth) (tree round depth (again/1 round)))
(define (loop/1 round depth) (forest round depth (native-name tree/1) (again/1 round)))
(define (dispatch/1) (again/1 (state 0)))
(define (next/1) (keep 1))

(define `(again/2 round)
  (native-call round (state 1) (state 2)))
(define (tree/2 round depth) (tree round depth (again/2 round)))
(define (loop/2 round depth) (forest round depth (native-name tree/2) (again/2 round)))
(define (dispatch/2) (again/2 (state 0)))
(define (next/2) (keep 1) (keep 2))

(define `(again/3 round)
  (native-call round (state 1) (state 2) (state 3)))
(define (tree/3 round depth) (tree round depth (again/3 round)))
(define (loop/3 round depth) (forest round depth (native-name tree/3) (again/3 round)))
(define (dispatch/3) (again/3 (state 0)))
(define (next/3) (keep 1) (keep 2) (keep 3))

(define `(again/4 round)
  (native-call round (state 1) (state 2) (state 3) (state 4)))
(define (tree/4 round depth) (tree round depth (again/4 round)))
(define (loop/4 round depth) (forest round depth (native-name tree/4) (again/4 round)))
(define (dispatch/4) (again/4 (state 0)))
(define (next/4) (keep 1) (keep 2) (keep 3) (keep 4))

(define `(again/5 round)
  (native-call round (state 1) (state 2) (state 3) (state 4) (state 5)))
(define (tree/5 round depth) (tree round depth (again/5 round)))
(define (loop/5 round depth) (forest round depth (native-name tree/5) (again/5 round)))
(define (dispatch/5) (again/5 (state 0)))
(define (next/5) (keep 1) (keep 2) (keep 3) (keep 4) (keep 5))

(define `(again/6 round)
  (native-call round (state 1) (state 2) (state 3) (state 4) (state 5) (state 6)))
(define (tree/6 round depth) (tree round depth (again/6 round)))
(define (loop/6 round depth) (forest round depth (native-name tree/6) (again/6 round)))
(define (dispatch/6) (again/6 (state 0)))
(define (next/6) (keep 1) (keep 2) (keep 3) (keep 4) (keep 5) (keep 6))

(define `(again/7 round)
  (native-call round (state 1) (state 2) (state 3) (state 4) (state 5) (state 6) (state 7)))
(define (tree/7 round depth) (tree round depth (again/7 round)))
(define (loop/7 round depth) (forest round depth (native-name tree/7) (again/7 round)))
(define (dispatch/7) (again/7 (state 0)))
(define (next/7) (keep 1) (keep 2) (keep 3) (keep 4) (keep 5) (keep 6) (keep 7))

(define `(again/8 round)
  (native-call round (state 1) (state 2) (state 3) (state 4) (state 5)
               (state 6) (state 7) (state 8)))
(define (tree/8 round depth) (tree round depth (again/8 round)))
(define (loop/8 round depth) (forest round depth (native-name tree/8) (again/8 round)))
(define (dispatch/8) (again/8 (state 0)))
(define (next/8) (keep 1) (keep 2) (keep 3) (keep 4) (keep 5) (keep 6) (keep 7) (keep 8))

(define `(again/9 round)
  (native-call round (state 1) (state 2) (state 3) (state 4) (state 5)
               (state 6) (state 7) (state 8) (state 9)))
(define (tree/9 round depth) (tree round depth (again/9 round)))
(define (loop/9 round depth) (forest round depth (native-name tree/9) (again/9 round)))
(define (dispatch/9) (again/9 (state 0)))
(define (next/9) (keep 1) (keep 2) (keep 3) (keep 4) (keep 5) (keep 6) (keep 7) (keep 8) (keep 9))
