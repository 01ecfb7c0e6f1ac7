;; Parsing expression grammars.
;;
;; A *subject* is a vector of strings, its *symbols*; `lex` makes one from text. A *parser* is a
;; function `(PARSER SUBJECT POS)`, where POS counts from 1. It returns nil if it does not match.
;; Otherwise it returns the position after the match, followed by the words of its *captures*,
;; which are a vector or a dictionary.
;;
;; Any such function can be combined with those made here. A recursive grammar needs one that calls
;; a global:
;;
;;     (declare group)
;;     (define (any-group subject pos) (group subject pos))
;;     (define group (peg-and (peg-p "<") (peg-* any-group) (peg-p ">")))
;;
;;     (group (lex "<<><>>" ["<" ">"]) 1)  ; 7

(require "core")
(require "core/code.scm")
(require "core/encoded.scm")

;; The text that `lex` is cutting.
(define symbols nil)

;; Return TEXT cut into symbols. Each of the vector TOKENS in turn is cut out wherever it occurs,
;; even inside an earlier token. An empty TEXT gives one empty symbol.
;;
;;     (lex "f(a, b)" ["(" ")" ","])  ; ["f" "(" "a" "," " b" ")"]
(define (lex text tokens)
  &public
  (set symbols [text])
  (foreach (token (if text tokens))
    (set symbols (subst-encoded token (.. " " token " ") symbols)))
  (strip symbols))

;; Return a function that does to its argument what `lex` does with TOKENS.
(define (gen-lex tokens)
  &public
  (lambda (text) (lex text tokens)))

;; Return the text that SUBJECT was cut from.
(define (un-lex subject)
  &public
  (promote (subst " " "" subject)))

;; A parser is Make text in which `$1` is the subject and `$2` the position. A closure over other
;; parsers would have to decode them on every call, so the combinators splice their text instead.

;; A *plain* parser is one made here that never captures. Its result is one word, which makes it
;; cheap to follow with another. Its text starts with a reference to this empty variable.
(define plain nil)

(define `plain-mark
  (.. "$(" (native-name plain) ")"))

(define (plain? parser)
  (filter (.. plain-mark "%") (firstword parser)))

;; Return the parser whose text is TEXT, marked as plain if IS-PLAIN is true.
(define `(marked is-plain text)
  (.. (if is-plain plain-mark) text))

;; Return PARSER as one argument of a Make function, whatever commas it has.
(define (operand parser)
  (if (plain? parser)
      (subst plain-mark "" parser)
      (.. "$(if ,," parser ")")))

;; Return Make text for what follows the position in a result with CAPTURES.
(define (captures-text captures)
  (if (firstword captures)
      (quote-text (.. " " (strip captures)))))

;; Return a parser that always matches, consumes nothing, and captures CAPS.
(define (peg-empty ?caps)
  &public
  (marked (not caps) (.. "$2" (captures-text caps))))

;; Return a parser that consumes one symbol and captures CAPS. The symbol's encoded word must match
;; one of the `filter` patterns in IN and none in OUT.
;;
;;     (peg-p "%" [" "])  ; any symbol but a space
(define (peg-p in ?out ?caps)
  &public
  (define `included
    (.. "$(filter " (quote-text in) ",$(word $2,$1))"))

  (marked (not caps)
          (.. "$(if " (if out (.. "$(filter-out " (quote-text out) "," included ")") included)
              "," (call-text (native-name 1+) "$2") (captures-text caps) ")")))

;; Combine the results of two parsers in a row. EARLIER has `!_` in place of its spaces.
(define (join-results earlier later)
  (if later
      (strip (._. (firstword later) (rest (subst "!_" " " earlier)) (rest later)))))

;; Return a parser for A followed by B. `foreach` rebinds `$2` for B, without copying the subject
;; as a call would, and skips B if A fails. It binds only words, so a result with captures is
;; packed in one.
(define (followed-by a b)
  (if (plain? a)
      (marked (plain? b) (.. "$(foreach 2," (operand a) "," (subst plain-mark "" b) ")"))
      (.. "$(foreach ^peg.r,$(subst $(if ,, ),!_," a "),"
          "$(foreach 2,$(firstword $(subst !_, ,$(^peg.r))),"
          (call-text (native-name join-results) (.. "$(^peg.r)," (operand b)))
          "))")))

;; Going by halves keeps the nesting shallow, however many PARSERS there are.
(define (sequence parsers)
  (if (word 2 parsers)
      (let ((half (half-count parsers)))
        (followed-by (sequence (wordlist 1 half parsers))
                     (sequence (rest (nth-rest half parsers)))))
      (first parsers)))

;; Return a parser that matches each of PARSERS where the one before it stopped, with the captures
;; of them all.
(define (peg-and ...parsers)
  &public
  (if parsers
      (sequence parsers)
      (peg-empty)))

;; Return a parser that gives the result of the first of PARSERS to match. The others are never
;; tried, even if what follows then fails.
(define (peg-or ...parsers)
  &public
  (marked (eq? parsers (select-vec plain? parsers))
          (.. "$(or " (concat-for (parser parsers ",") (operand parser)) ")")))

;; Go on from MATCHED, a result, for as long as PARSER matches.
(define (match-more parser subject matched)
  (let ((result (parser subject (firstword matched))))
    (if result
        (match-more parser subject (._. (firstword result) (rest matched) (rest result)))
        (strip matched))))

;; Return Make text that expands to PARSER. Its parentheses balance, so only `$` needs hiding.
(define (parser-text parser)
  (.. "$(subst ~t,~,$(subst ~d,$`," (subst "~" "~t" "$" "~d" parser) "))"))

;; Return a parser that matches P as often as it can, perhaps never, with the captures of every
;; match. P must consume something whenever it matches.
(define (peg-* p)
  &public
  (marked (plain? p) (call-text (native-name match-more) (.. (parser-text p) ",$1,$2"))))

(define (match-some parser subject pos)
  (let ((result (parser subject pos)))
    (if result
        (match-more parser subject result))))

;; Like `peg-*`, but the parser fails unless P matches at least once.
(define (peg-+ p)
  &public
  (marked (plain? p) (call-text (native-name match-some) (.. (parser-text p) ",$1,$2"))))

;; Return a parser that matches P if it can, and otherwise matches nothing.
(define (peg-? p)
  &public
  (marked (plain? p) (.. "$(or " (operand p) ",$2)")))

;; Return a parser that matches where P does, but consumes and captures nothing.
(define (peg-at p)
  &public
  (marked 1 (.. "$(if " (operand p) ",$2)")))

;; Return a parser that matches where P does not, and consumes and captures nothing.
(define (peg-not p)
  &public
  (marked 1 (.. "$(if " (operand p) ",,$2)")))

;; Add to RESULT a pair of the symbols from START up to its position. KEY is the pair's first half.
(define (add-capture subject start key result)
  (if result
      (.. result " " key [(nth-rest start (wordlist 2 (firstword result) (._. "x" subject)))])))

;; Return a parser that matches P, and adds to P's captures a pair of NAME and the vector of the
;; symbols that P consumed.
;;
;;     ((peg-c "xs" (peg-+ (peg-p "x"))) "x x y" 1)  ; (._. 3 {xs: ["x" "x"]})
(define (peg-c name p)
  &public
  (define `key
    (.. (subst "%" "!8" [name]) "!="))

  (call-text (native-name add-capture) (.. "$1,$2," (quote-text key) "," (operand p))))
