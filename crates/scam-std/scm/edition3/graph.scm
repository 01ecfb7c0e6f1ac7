;; Putting things in the order of what they need.

(require "core")
(require "core/fresh.scm")

;; A *walk* is a word that starts the names of its variables, so FN may start another. The variable
;; of that very name holds FN, and each node has one that is empty until the node is reached.
(define `(new-name)
  (.. "^graph.." (fresh-word)))

(define `(state walk node)
  (native-value (.. walk node)))

(define `(needs walk node)
  (native-call walk (promote node)))

;; A *path* lists the nodes that are being visited, each marked so. No encoded node holds the mark.
(define `opened "!<")

(define `(on-path? node path)
  (findstring (.. opened node " ") path))

;;; Deep graphs

;; Make would overflow its stack on a long chain of calls, and copies a list whenever it is used. So
;; what is left to do is an *agenda* of linked variables. Each holds an item and the name of the next
;; variable. An item is a node to visit or, with the mark `opened`, one to finish.
(define `(agenda walk)
  (.. walk "!>"))

;; The variable that `schedule` fills in next.
(declare link)

;; Put ITEMS before the agenda, whose first variable holds LATER.
(define (schedule walk items later)
  (set link (agenda walk))
  (foreach (item items)
    (foreach (next (new-name))
      (set-native link (._. item next))
      (set link next)))
  (set-native link later))

;; Deal with the first item of the agenda. Return a node that this finishes, or with the mark `opened`
;; one that it reaches. One that closes a cycle has the mark `!$`, and ends the walk.
(define (do-item walk path)
  (foreach (item (firstword (native-value (agenda walk))))
    (set-native (agenda walk) (native-value (lastword (native-value (agenda walk)))))
    (cond ((findstring opened item)
           (set-native (.. walk (subst opened "" item)) 1 (subst opened "" item)))
          ((or (findstring opened (state walk item)) (on-path? item path))
           (set-native (agenda walk) nil (.. "!$" item)))
          ((not (state walk item))
           (schedule walk (._. (needs walk item) (.. opened item)) (native-value (agenda walk)))
           (set-native (.. walk item) opened (.. opened item))))))

;; Return the results of all the items. Each level of recursion does twice as many as the last.
(define (do-agenda walk path rounds)
  (if (native-value (agenda walk))
      (._. (foreach (_ rounds) (do-item walk path))
           (do-agenda walk path (._. rounds rounds)))))

;; Return the nodes that are finished in LOG, which is from `do-agenda`, or else report its cycle.
(define (finished-nodes walk path log)
  (define `whole-path
    (.. path (foreach (item log)
               (if (findstring opened (state walk (subst opened "" item))) item))))

  (foreach (node (filtersub "!$%" "%" (lastword log)))
    (define `between
      (lastword (subst " " "" (.. opened node opened) (.. " " opened) (.. whole-path opened))))
    (error (.. "dependency-order: there is a cycle: "
               (promote (subst opened " -> " (.. node between node))))))
  (patsubst (.. opened "%") "" log))

;;; Shallow graphs

;; Return NODE, after those that it reaches and that are not finished. PATH leads to it.
(define (descend walk path node)
  (cond ((or (on-path? node path) (word 32 path))
         (schedule walk node nil)
         (finished-nodes walk path (do-agenda walk path 1)))
        (else
         (.. (foreach (need (needs walk node))
               (if (not (state walk need))
                   (descend walk (.. path opened node " ") need)))
             (native-eval "$1$3 := 1")
             " " node))))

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
  (strip (foreach (walk (new-name))
           (set-native-fn walk fn)
           (foreach (root roots)
             (if (not (state walk root))
                 (descend walk nil root))))))
