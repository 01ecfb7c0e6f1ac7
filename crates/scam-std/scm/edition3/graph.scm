;; Putting things in the order of what they need.

(require "core")
(require "core/encoded.scm")

;; A walk keeps what it knows of each node in a Make variable of its own. Make would overflow its
;; stack on a long chain of calls, and copies a list whenever it is used.
;;
;; | the node is | its variable holds |
;; | --- | --- |
;; | not yet reached | nothing |
;; | being visited | the node that led to it, or `!^` for a root; then the needs still to visit |
;; | finished | `!$` |
;;
;; No list here grows long. A *shelf* stands for a run of nodes: it is a word `!*N`, whose own
;; variable holds them.

(define `no-parent "!^")
(define `finished "!$")

;; How many walks have started. Each has its own variables, so FN may start another.
(define walks 0)

(define `(state walk node)
  (native-value (.. walk node)))

(define `(set-state walk node value)
  (set-native (.. walk node) value))

;; How many shelves have been made.
(define shelves 0)

(define (new-shelf walk nodes)
  (set shelves (1+ shelves))
  (set-native (.. walk "!*" shelves) nodes (.. "!*" shelves)))

;; Return NEEDS, with shelves in place of all but the first few.
(define (shelved walk needs)
  (if (word 33 needs)
      (foreach (half (half-count needs))
        (._. (shelved walk (wordlist 1 half needs)) (new-shelf walk (rest (nth-rest half needs)))))
      needs))

;; The result of a walk is on the shelves that this lists, and then in the variable of its own name.
(define `order-shelves "!>")

(define (shelve-order walk)
  (set-state walk order-shelves (._. (state walk order-shelves) (new-shelf walk (native-value walk))))
  (set-native walk nil))

;; Mark NODE as finished, and add it to the result of WALK.
(define (finish walk node)
  (native-eval (.. "$1$2 := " (subst "$" "$$" finished) "\n$1 += $2"))
  (if (word 64 (native-value walk))
      (shelve-order walk)))

;; Return PATH with the nodes before it, back to START, that are being visited.
(define (path-from walk start path)
  (if (eq? start (firstword path))
      path
      (path-from walk start (._. (firstword (state walk (firstword path))) path))))

(define (report-cycle walk node need)
  (error (.. "dependency-order: there is a cycle: "
             (concat-vec (._. (path-from walk need node) need) " -> "))))

(define (reach fn walk node parent)
  (set-state walk node (._. parent (shelved walk (fn (promote node)))))
  node)

;; Put what is on SHELF before the other needs of NODE, and return NODE.
(define (unshelve walk node shelf)
  (set-state walk node (._. (firstword (state walk node)) (shelved walk (state walk shelf))
                            (rest (state walk node))))
  node)

;; Deal with NEED, the next need of NODE, and return the node to go on with.
(define (follow-need fn walk node need)
  (cond ((not (state walk need)) (reach fn walk need node))
        ((eq? finished (state walk need)) node)
        ((filter "!*%" need) (unshelve walk node need))
        (else (report-cycle walk node need))))

;; Take one step from NODE, whose state is its PARENT and then its NEEDS, and return the node to go
;; on with.
(define (take-step fn walk node parent needs)
  (cond (needs
         (set-state walk node (._. parent (rest needs)))
         (follow-need fn walk node (firstword needs)))
        (else
         (finish walk node)
         parent)))

(define (walk-from fn walk node)
  (if (filter-out no-parent node)
      (walk-from fn walk (take-step fn walk node
                                    (firstword (state walk node)) (rest (state walk node))))))

;; Return the vector ROOTS and all the nodes that they reach, each once, and each after those that
;; it needs. `(FN node)` gives the vector of what a node needs, and is called once for each.
;;
;; The order is that in which a depth-first walk, from left to right, finishes the nodes. A cycle
;; is a fatal error that shows it, as in `a -> b -> a`.
;;
;;     (define uses {app: "net log", net: "base", log: "base"})
;;     (dependency-order (lambda (name) (dict-get name uses)) ["app"])  ; "base net log app"
(define (dependency-order fn roots)
  &public
  (set walks (1+ walks))
  (let ((walk (.. "^graph.walk" walks ".")))
    (set-native walk nil)
    (foreach (root roots)
      (if (not (state walk root))
          (walk-from fn walk (reach fn walk root no-parent))))
    (append (foreach (shelf (state walk order-shelves)) (state walk shelf))
            (native-value walk))))
