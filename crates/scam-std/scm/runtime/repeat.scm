;; Repeats the rounds of a loop that runs in place: in the frame of its function, with no call for a
;; round.
;;
;; The variable `^round` names a variable that gives nil to go on, and something to stop. Everything
;; here is expanded and never called, so that a round still sees the arguments of its function. As in
;; loop.scm, ever taller trees of `or` keep the stack shallow.

(define `again
  (native-var (native-var "^round")))

(define `depth
  (native-value "^depth"))

;; Expands TEXT with `depth` as DOTS. Given to `call`, `foreach` expands its body once more.
(define `(at-depth dots text)
  (native-call "foreach" "^depth" dots text))

;; Runs eight rounds, and then four trees with one dot less in `depth`.
(define (repeat-tree)
  (define `subtree
    (at-depth (patsubst ".%" "%" depth) repeat-tree))

  (or again again again again again again again again
      (if (findstring ".." depth) (or subtree subtree subtree subtree))))

(define (repeat-forest)
  (or (native-var (native-name repeat-tree))
      (at-depth (.. "." depth) repeat-forest)))

;; Most loops are short, and need no tree.
(define (repeat)
  (or again again again again again again (native-var (native-name repeat-forest))))
