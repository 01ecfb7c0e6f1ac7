;; Tests of `graph`.

(require "core")
(require "graph")

(define asked nil)

(define (order graph roots)
  (set asked nil)
  (dependency-order (lambda (node)
                      (set asked (conj asked node))
                      (dict-get node graph))
                    roots))

(expect nil (order nil nil))
(expect "base net log app" (order {app: "net log", net: "base", log: "base"} "app base app"))
(expect "app net base log" asked)

(expect [nil "%" "$(x) = #" "!$" "a b" "a"]
        (order {"a b": [nil "%" "!$"], "!$": ["$(x) = #" "%"]} ["a b" "a"]))

;; The function may start a walk of its own.
(expect "b c a"
        (dependency-order (lambda (node) (if (eq? node "a") (order {c: "b"} "c"))) "a"))

(expect (reverse (urange 1 5000))
        (dependency-order (lambda (n) (filter-out 5001 (1+ n))) 1))

;; The same far down a chain, where the walk no longer recurses.
(expect (append [nil "a b"] 200 (urange 101 199) (reverse (urange 1 100)))
        (order (append {100: (append [nil "a b" nil] (urange 101 200) 101), 101: 200, 200: ["a b"]}
                       (foreach (n (urange 1 99)) {=n: (1+ n)}))
               1))
(expect 202 (words asked))

;; A node with many needs, of which the later ones are reached first.
(expect (append 1 200 (urange 2 199) "all")
        (dependency-order (lambda (node) (dict-get node {all: (urange 1 200), 2: 200})) "all"))
