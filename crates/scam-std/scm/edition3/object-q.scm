(require "core")
(require "object")

(defclass (node value ?next)
  (define (describe prefix) (.. prefix value)))

(define odd " $(x), #!\n")
(define chain (node 1 (node odd)))

(expect odd (chain "next" "value"))
(expect (.. "=" odd) ((chain "next" "describe") "="))
(expect ["value" "next" "describe"] (field-names chain))
(expect [1 nil nil] [(object? chain) (object? (.. chain " ")) (object? "${^object.99!}")])

(add-field chain odd 2)
(expect 2 (chain odd))
(expect [1 nil nil] [(has-field? chain "next") (has-field? chain "nex") (has-field? 3 "next")])

;; An override reaches the inherited method, which still sees the heir's fields.
(defclass (loud value)
  (define parent (node "unseen"))
  (define (describe prefix) (.. ((prior) prefix) "!")))

(define shout (new (loud "a")))
(expect ">a!" ((shout "describe") ">"))
(expect ">unseen" ((shout "parent" "describe") ">"))

;; A clone has ancestors of its own.
(define copy (clone shout))
(set-field copy "next" 5)
(expect [5 5 nil] [(copy "next") (copy "parent" "next") (shout "next")])
(expect ">a!" ((copy "describe") ">"))

(define cells (array odd nil nil))
(expect [odd nil nil] (array-to-vector cells))
(set-element cells "02" cells)
(expect (.. "[" odd "  [...]]") (to-string cells))
(expect nil (array-to-vector (array)))
(expect 0 (get-element (allocate 1000000000000) 999999999999))

(define (size n) n)
(define first-size (clone size))
(redefine (size n) (.. ((prior) n) 0))
(redefine (size n) (.. ((prior) n) 1))
(expect [701 7] [(size 7) (first-size 7)])
