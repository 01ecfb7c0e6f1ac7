;; Doing ahead of time what a form would compute from constants.

(require "core")
(require "parse")
(require "../compile/service.scm")
(require "read.scm")
(require "write.scm")

;; These give a value for any arguments, and do nothing else.
(define `pure-operators
  (._. ".. ._. concat subst patsubst filter filter-out findstring addprefix addsuffix join sort"
       "words firstword lastword first rest not and or eq? + - * / // mod ^ < <= > >= == != abs"
       "min max"))

(define (named? names form)
  (case (as-record form)
    ((PSymbol _ name) (findstring (._. "" [name] "") (._. "" names "")))))

;; `[VALUE]` if FORM is a constant.
(define (constant form)
  (case (as-record form)
    ((PString _ value) [value])
    (else (if (named? "nil" form) [nil]))))

;; The constant that CALL comes to; or CALL, if the edition does not have its operator.
(define (computed edition call)
  (let (({pieces: pieces}
         (ask-compiler {text: (.. (form-text edition call) "\n"), file: "[form]", env: "repl",
                        edition: edition})))
    (if pieces
        (PString 0 (run-pieces pieces))
        call)))

(define (fold-call edition head arguments)
  (define `call (PList 0 (cons head arguments)))
  (define `test (constant (first arguments)))
  (define `unknown (append-for (argument arguments) (not (constant argument))))

  (cond ((and (named? "if" head) test (filter "2 3" (words arguments)))
         (or (nth (if (promote test) 2 3) arguments) (PString 0 nil)))
        ((and (named? pure-operators head) (not unknown))
         (computed edition call))
        (else call)))

;; True if PARAMETERS are plain names, none of which hides one that `fold` knows.
(define (harmless? parameters)
  (case (as-record parameters)
    ((PList _ items)
     (not (append-for (item items)
            (or (not (eq? (form-typename (as-record item)) "symbol"))
                (named? (._. pure-operators "nil if begin when print lambda") item)))))))

;; It stays out of other forms, which may be macros or bind names.
(define (fold edition form)
  (define `(fold-all items)
    (for (item items) (fold edition item)))
  (define `(defines? items)
    (append-for (item items)
      (case (as-record item)
        ((PList _ [head]) (and head (named? "define declare require data" head))))))

  (case (as-record form)
    ((PVec _ items) (PVec 0 (fold-all items)))
    ((PList _ [head ...arguments])
     (cond ((or (not head) (defines? arguments)) form)
           ((named? (._. pure-operators "if begin when print vector") head)
            (fold-call edition head (fold-all arguments)))
           ((and (named? "lambda" head) arguments (harmless? (first arguments)))
            (PList 0 (append [head (first arguments)] (fold-all (rest arguments)))))
           (else form)))
    (else form)))

(define (optimize-form edition form) &public
  (first (plain-forms edition (form-text edition (fold edition form)))))
