;; Reading a line of arithmetic into a tree.

(require "core")
(require "peg")

(data Tree &public
  (Number value)
  (Name name)
  (Call function argument)
  (Operation operator left right)
  (Assignment name value))

(define punctuation
  ["+" "-" "*" "/" "^" "(" ")" "="])

(define (tokenize text)
  (vec-subtract (lex text (conj punctuation " ")) [" "]))

;; Return a parser that captures one token for which TEST is true.
(define (token test)
  (lambda (tokens pos)
    (let ((text (nth pos tokens)))
      (if (and text (test text))
          [(1+ pos) text]))))

(define (one-of choices)
  (token (lambda (text) (filter choices [text]))))

;; Return a parser for PARSERS in a row. It captures the tree that BUILD makes of their captures.
(define (rule build ...parsers)
  (let ((parser (apply peg-and parsers)))
    (lambda (tokens pos)
      (let (([end ...captures] (parser tokens pos)))
        (if end
            [end (build captures)])))))

;; Join trees with the operators between them, from the left.
(define (chain [left operator right ...more])
  (if operator
      (chain (cons (Operation operator left right) more))
      left))

(define (infix operators operand)
  (rule chain operand (peg-* (peg-and (one-of operators) operand))))

;; The grammar is recursive, so these two are used before they are defined.
(declare sum)
(declare factor)
(define (any-sum tokens pos) (sum tokens pos))
(define (any-factor tokens pos) (factor tokens pos))

(define identifier
  (token (lambda (text) (not (or (numeric? text) (filter punctuation [text]))))))

;; A number with a signed exponent, such as `1e-3`, arrives as three tokens.
(define number
  (peg-or (token numeric?)
          (peg-and (token (lambda (text) (and (filter "%e" text) (numeric? (.. text 0)))))
                   (one-of "+ -")
                   (token numeric?))))

(define group
  (peg-and (peg-p "(") any-sum (peg-p ")")))

(define atom
  (peg-or (rule (lambda (pieces) (Number (concat-vec pieces))) number)
          (rule (lambda ([function argument]) (Call function argument)) identifier group)
          (rule (lambda ([name]) (Name name)) identifier)
          group))

(set factor
     (peg-or (rule (lambda ([tree]) (Operation "-" (Number 0) tree)) (peg-p "-") any-factor)
             (rule chain atom (peg-? (peg-and (one-of "^") any-factor)))))

(set sum
     (infix "+ -" (infix "* /" any-factor)))

(define assignment
  (rule (lambda ([name value]) (Assignment name value)) identifier (peg-p "=") any-sum))

(define statement
  (peg-and (peg-or assignment any-sum)
           (peg-not (peg-p "%"))))

;; Return the `Tree` for TEXT, or nil if it is not well formed.
(define (parse text)
  &public
  (nth 2 (statement (tokenize text) 1)))
