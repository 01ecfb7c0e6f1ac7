;; Doing ahead of time what a form would compute from constants.

(require "core")
(require "parse")
(require "../compile/service.scm")
(require "evaluate.scm")
(require "plain.scm")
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

;; The special forms whose parts are not all expressions, and which `simplified` does not know.
(define `opaque-forms
  (._. "case data declare defmacro require use for foreach append-for concat-for let& native-name"
       "global-name ? quote quasiquote unquote unquote-splicing"))

(define (items-of form)
  (case (as-record form)
    ((PList _ items) items)))

;; The vector of the names in FORM, a target or a list of parameters, and perhaps a few more.
(define (names-in form)
  (case (as-record form)
    ((PSymbol _ name) (patsubst "?%" "%" (patsubst "...%" "%" (patsubst "=%" "%" [name]))))
    ((PList _ items) (append-for (item items) (names-in item)))
    ((PVec _ items) (append-for (item items) (names-in item)))
    ((PDict _ pairs) (foreach ({=key: value} pairs) (._. (names-in key) (names-in value))))
    ((PQQuote _ inner) (names-in inner))
    (else nil)))

;; The vector of the names that the forms of BODY may define, or `%` if that could be any.
(define (defined-in body)
  (append-for (form body)
    (let (([head target] (items-of form)))
      (cond ((not target) nil)
            ((named? "define declare" head) (names-in (or (first (items-of target)) target)))
            ((named? "require use data" head) "%")))))

;; FORM with its constant parts computed. HIDDEN are the names that do not have
;; their standard meanings, and MACROS are the names that get their arguments as forms.
(define (simplified edition macros hidden form)
  (define `(all forms ?bound)
    (let ((inner (._. hidden bound (defined-in forms))))
      (for (item forms) (simplified edition macros inner item))))
  (define `(binding pair)
    (if (rest (items-of pair))
        (PList 0 (cons (first (items-of pair)) (all (rest (items-of pair)))))
        pair))

  (case (as-record form)
    ((PVec _ items) (PVec 0 (all items)))
    ((PDict _ pairs) (PDict 0 (foreach ({=key: value} pairs) {=key: (first (all [value]))})))
    ((PList _ [head second ...others])
     (define `arguments (rest (items-of form)))
     (define `(list ...parts) (PList 0 (promote parts)))
     (define `(is? names) (named? names head))
     (define `pairs (items-of second))
     (define `targets (append-for (pair pairs) (names-in (or (first (items-of pair)) pair))))

     (cond ((or (not second) (findstring "%" hidden)) form)
           ((named? hidden head) (list [head] (all arguments)))
           ((is? (._. opaque-forms macros)) form)
           ((is? "lambda define set") (list [head second] (all others (names-in second))))
           ((and (is? "let let-var let-global") pairs)
            (list [head (PList 0 (for (pair pairs) (binding pair)))]
                  (all others targets)))
           ((is? "cond")
            (list [head] (for (clause arguments)
                           (if (items-of clause) (PList 0 (all (items-of clause))) clause))))
           ((filter "nil" hidden) (PList 0 (all (items-of form))))
           (else (fold-call edition (first (all [head])) (all arguments)))))
    (else form)))

(define (optimize-form edition form) &public
  (define `result (simplified edition (executable-macros edition) nil form))
  (first (plain-forms edition (form-text edition result))))
