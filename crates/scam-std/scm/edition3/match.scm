;; Taking a value apart by pattern.

(require "core")
(require "parse")
(require "text")
(require "match/regex-compiler.scm")
(require "match/regex.scm")
(require "match/released.scm")
(require "match/text.scm")

;; A pattern is compiled to a vector of these. Each SUBJECT below is a form that has no effects,
;; and that gives a part of the value if the tests before it have passed.
(data match.Step
  (Test &list form)
  (Bind symbol &list form)
  (Mistake &word position message))

(declare (steps pattern subject))

(define (mistake form message)
  [(Mistake (form-index form) message)])

;; The name of FORM, if it is a symbol, less the mark that a macro of the library may have given
;; it.
(define (name-of form)
  (case form
    ((PSymbol _ name) (firstword (subst ";" " " name)))))

(define (literal? form)
  (case form
    ((PString _ _) 1)))

;;; Vectors

(define (vector-steps patterns subject)
  (define `final (last patterns))
  (define `open? (filter "...%" (name-of final)))
  (define `others (PSymbol (form-index final) (or (patsubst "...%" "%" (symbol-name final)) "_")))

  (let ((fixed (if open? (butlast patterns) patterns)))
    (define `count (PString 0 (words fixed)))
    (append (cond ((not open?) [(Test `(filter ,count (words ,subject)))])
                  (fixed [(Test `(word ,count ,subject))]))
            (foreach (n (indices fixed))
              (steps (nth n fixed) `(nth ,(PString 0 n) ,subject)))
            (if open? (steps others `(nth-rest ,(PString 0 (1+ (words fixed))) ,subject))))))

(define (cons-steps [head tail] subject)
  (append [(Test `(firstword ,subject))]
          (steps head `(first ,subject))
          (steps tail `(rest ,subject))))

;;; Text

;; The steps for the PARTS of a `concat`: take off the literals at either end, then cut at the
;; first of the others.
(define (concat-steps parts subject)
  (let (([head second] parts)
        (final (last parts)))
    (cond ((not (rest parts)) (steps (or head '"") subject))
          ((literal? head)
           (cons (Test `(starts-with? ,head ,subject))
                 (concat-steps (rest parts) `(remove-prefix ,head ,subject))))
          ((literal? final)
           (cons (Test `(ends-with? ,final ,subject))
                 (concat-steps (butlast parts) `(remove-suffix ,final ,subject))))
          ((not (and (literal? second) (string-value second)))
           (mistake second "`concat` needs some text between two patterns, to know where to cut"))
          (else
           (append [(Test `(findstring ,second ,subject))]
                   (steps head `(first (split ,second ,subject)))
                   (concat-steps (rrest parts) `(text-after ,second ,subject)))))))

(define (regex-steps [source ...patterns] subject)
  (case (compile-regex (string-value source))
    ((BadRegex message) (mistake source (.. "bad regular expression: " message)))
    ((Regex groups program)
     (define `found `(search ,(PString 0 program) ,subject))
     (if (and patterns (not (eq? (words patterns) (1+ groups))))
         (mistake source (.. "expected " (1+ groups) " patterns after this regular expression: "
                             "one for the whole match, and one for each group"))
         (append (for (text (required-texts (string-value source)))
                   (Test `(findstring ,(PString 0 text) ,subject)))
                 [(Test found)]
                 (foreach (n (indices patterns))
                   (steps (nth n patterns) `(nth ,(PString 0 n) ,found))))))))

;;; Patterns

(define (symbol-named? name value)
  (case value
    ((PSymbol _ actual) (eq? name actual))))

(define (symbol-steps name subject)
  [(Test `(symbol-named? ,(PString 0 name) ,subject))])

(define (list-steps pattern [head ...arguments] subject)
  (define `(is? names) (filter names (name-of head)))
  (define `(expecting usage well result)
    (if well result (mistake pattern (.. "expected " usage))))

  (cond ((is? "cons")
         (expecting "(cons PATTERN PATTERN)" (filter 2 (words arguments))
                    (cons-steps arguments subject)))
        ((is? "concat ..") (concat-steps arguments subject))
        ((is? "regex")
         (expecting "(regex \"...\" WHOLE GROUP...), with a literal string"
                    (literal? (first arguments))
                    (regex-steps arguments subject)))
        ((is? "symbol")
         (expecting "(symbol \"NAME\")" (and (literal? (first arguments)) (not (rest arguments)))
                    (symbol-steps (string-value (first arguments)) subject)))
        (else (mistake pattern
                       "a pattern in parentheses must be `cons`, `concat`, `regex` or `symbol`"))))

(define (steps pattern subject)
  (define `name (name-of pattern))
  (case pattern
    ((PString _ _) [(Test `(eq? ,pattern ,subject))])
    ((PSymbol _ _)
     (cond ((filter "_" name) nil)
           ((filter "nil" name) [(Test `(not ,subject))])
           ((filter "...%" name) (mistake pattern (.. "`" name "` must be last in a vector")))
           ((filter "?% &%" name) (mistake pattern (.. "`" name "` cannot be a variable")))
           (else [(Bind pattern subject)])))
    ((PVec _ patterns) (vector-steps patterns subject))
    ((PList _ forms) (list-steps pattern forms subject))
    ((PQuote _ form)
     (if (name-of form)
         (symbol-steps (name-of form) subject)
         (mistake pattern "only a symbol can be quoted in a pattern; write [...] for a vector")))
    (_ (mistake pattern "this is not a pattern"))))

;;; Clauses

;; A `PError` for the first thing that is wrong with STEPS, or nil. NAMES are bound already.
(define (first-mistake steps ?names)
  (if steps
      (case (first steps)
        ((Mistake position message) (PError position message))
        ((Test _) (first-mistake (rest steps) names))
        ((Bind symbol _)
         (if (vec-intersect names [(symbol-name symbol)])
             (PError (form-index symbol) (.. "`" (name-of symbol) "` is bound twice"))
             (first-mistake (rest steps) (conj names (symbol-name symbol))))))))

;; The `cond` clause that gives RESULT if STEPS pass.
(define (clause steps result)
  (let ((tests (append-for (step steps) (case step ((Test form) [form]))))
        (bindings (append-for (step steps) (case step ((Bind symbol form) [`(,symbol ,form)])))))
    (or (first-mistake steps)
        `((and ,@(or tests ['1]))
          ,(if bindings `(let (,@bindings) ,result) result)))))

(define (clauses forms)
  (cond ((rest forms)
         (cons (clause (steps (first forms) 'subject) (nth 2 forms)) (clauses (rrest forms))))
        (forms [`(else ,(first forms))])))

;; `(match VALUE PATTERN RESULT ... DEFAULT?)` evaluates VALUE once, and gives the RESULT of the
;; first PATTERN that fits it; or else DEFAULT, or nil. A RESULT can use its pattern's variables.
;;
;; | pattern | fits |
;; | --- | --- |
;; | a symbol | anything, and is bound to it; `_` binds nothing, and `nil` fits only nil |
;; | a string or a number | the same text, so `1` does not fit `1.0` |
;; | `[P ...]` | a vector with one element for each P; a last `...NAME` takes any further ones |
;; | `(cons P Q)` | a vector that is not empty: P is for its first element, and Q for the others |
;; | `(concat P ...)` | text made of these parts; strings must separate the other patterns |
;; | `(regex "..." WHOLE GROUP...)` | text that holds a match; WHOLE is for the matching part |
;; | `(symbol "NAME")`, `'NAME` | the form of that symbol |
;;
;; `concat` cuts at the first occurrence of a string between two patterns.
;;
;;     (match "size=10k"
;;       (concat "#" _) "a comment"
;;       (concat key "=" (regex "^(\\d+)k$" _ n)) (.. key " is " n "000")
;;       "something else")   ; "size is 10000"
;;
;; A regular expression works on UTF-8 characters, in time linear in the text. It finds the
;; leftmost match, and of those prefers the earlier alternative. A group that takes no part in it
;; is nil.
;;
;; | syntax | meaning |
;; | --- | --- |
;; | `.` | any character but a newline |
;; | `[a-z_]`, `[^...]`, `[[:alpha:]]` | one character in, or not in, a set |
;; | `\d`, `\w`, `\s`; `\D`, `\W`, `\S` | an ASCII digit, word character or space; any other |
;; | `\n`, `\t`, `\r`, `\f`, `\v`; `\` and punctuation | that character |
;; | `^` or `\A`, `$` or `\z` | the start of the text, the end of the text |
;; | `\b`, `\B` | the edge of a word, anywhere else |
;; | `*`, `+`, `?`, `{N}`, `{N,}`, `{N,M}` | the most repeats; with a `?` after it, the fewest |
;; | `(...)`, `(?:...)`, a vertical bar | a group, one that is not counted, alternatives |
;; | `(?i)`, `(?s)`, `(?is)` at the start | ignore ASCII case; let `.` take a newline; both |
;;
;; A bad pattern or regular expression is a compile error.
(defmacro (match forms position)
  (if (word 3 forms)
      `(let ((subject ,(first forms)))
         (cond ,@(clauses (rest forms))))
      (PError position "expected (match VALUE PATTERN RESULT ... DEFAULT?)")))
