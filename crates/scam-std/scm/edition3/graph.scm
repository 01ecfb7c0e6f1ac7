;; Putting things in the order of what they need.

(require "core")

;; A walk keeps what it knows of each node in a Make variable of its own. Make would overflow its
;; stack on a long chain of calls, and copies a list whenever it is used.
;;
;; | the node is | its variable holds |
;; | --- | --- |
;; | not yet reached | nothing |
;; | being visited | the node that led to it, or `!^` for a root; then the needs still to visit |
;; | finished | `!$` |

(define `no-parent "!^")
(define `finished "!$")

;; How many walks have started. Each has its own variables, so FN may start another.
(define walks 0)

(define `(state walk node)
  (native-value (.. walk node)))

(define `(set-state walk node value)
  (set-native (.. walk node) value))

;; Add NODE to the result of WALK, which is in the variable of that name.
(define (add-to-order walk node)
  (native-eval "$1 += $2"))

;; Return PATH with the nodes before it, back to START, that are being visited.
(define (path-from walk start path)
  (if (eq? start (firstword path))
      path
      (path-from walk start (._. (firstword (state walk (firstword path))) path))))

(define (report-cycle walk node need)
  (error (.. "dependency-order: there is a cycle: "
             (concat-vec (._. (path-from walk need node) need) " -> "))))

(define (enter fn walk node parent)
  (set-state walk node (._. parent (fn (promote node))))
  node)

;; Deal with NEED, the next need of NODE, and return the node to go on with.
(define (follow fn walk node need)
  (cond ((not (state walk need)) (enter fn walk need node))
        ((filter finished (state walk need)) node)
        (else (report-cycle walk node need))))

;; Take one step from NODE, whose state is its PARENT and then its NEEDS, and return the node to go
;; on with.
(define (advance fn walk node parent needs)
  (cond (needs
         (set-state walk node (._. parent (rest needs)))
         (follow fn walk node (firstword needs)))
        (else
         (set-state walk node finished)
         (add-to-order walk node)
         parent)))

(define (visit fn walk node)
  (if (filter-out no-parent node)
      (visit fn walk (advance fn walk node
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
          (visit fn walk (enter fn walk root no-parent))))
    (strip (native-value walk))))
