;; The forms that define classes, and that define functions again.

(require "core")
(require "parse")
(require "member.scm")

;; The name of FORM, if it is a symbol.
(define (name-of form)
  (case form
    ((PSymbol _ name) name)))

;; The items of FORM, if it is a list that starts with a symbol.
(define (call-items form)
  (case form
    ((PList _ items) (if (name-of (first items)) items))))

(define (flag? form)
  (filter "&%" (name-of form)))

;; A function of PARAMETERS and BODY, in which `(prior)` stands for the form PRIOR. POSITION is
;; that of the caller, who would not see the name otherwise.
(define (overriding-function parameters body prior position)
  (define `signature (PList position [(PSymbol position "prior")]))
  `(begin (define ,(PQQuote position signature) ,prior)
          (lambda ,(PList position parameters) ,@body)))

;; `(redefine (NAME PARAMETER...) BODY...)` replaces the global function NAME, for all its callers.
;; In BODY, `(prior)` gives the function that it replaced.
;;
;;     (define (greet name) (.. "hello, " name))
;;     (redefine (greet name) (.. ((prior) name) "!"))
;;     (greet "you")   ; "hello, you!"
(defmacro (redefine [signature ...body] position)
  (let (([name ...parameters] (call-items signature)))
    (if (and name body)
        `(let ((replaced ,name))
           (set ,name ,(overriding-function parameters body 'replaced position)))
        (PError position "expected (redefine (NAME PARAMETER...) BODY...)"))))

;;; Classes

;; What a form in a class is. NAME is a symbol.
(data object.Clause
  (FieldClause name &list body)
  (MethodClause name parameters &list body)
  (Declaration &list name)
  (Statement &list form))

(define (parameter-clause form)
  (define `name
    (PSymbol (form-index form) (patsubst "?%" "%" (patsubst "...%" "%" (name-of form)))))
  (if (filter-out "... ?" (name-of form))
      (FieldClause name [name])
      (Statement (PError (form-index form) "a parameter of a class must be a name"))))

(define (body-clause form)
  (let (([head target ...body] (call-items form)))
    (define `signature (call-items target))
    (define `name (if (name-of target) target (first signature)))
    (define `(mistake message) (Statement (PError (form-index form) message)))

    (cond ((not (filter "define declare" (name-of head))) (Statement form))
          ((not name) (mistake "a field or method needs a plain name"))
          ((flag? (first body)) (mistake "a field or method takes no flags"))
          ((filter "declare" (name-of head)) (Declaration name))
          ((not signature) (FieldClause name body))
          (body (MethodClause name (rest signature) body))
          (else (mistake "a method needs a body")))))

;; The bindings for `let&` by which the names in CLAUSES stand for the members of THIS.
(define (member-bindings clauses this)
  (define `(binding name) [`(,name (get-field ,this ,(symbol-to-string name)))])
  (append-for (clause clauses)
    (case clause
      ((FieldClause name _) (binding name))
      ((MethodClause name _ _) (binding name))
      ((Declaration name) (binding name)))))

;; The form that carries out CLAUSE for the object at `place`. `(IN-SCOPE FORM)` gives a form in
;; which FORM sees the members.
(define (clause-form clause in-scope position)
  (case clause
    ((FieldClause name body)
     `(add-member place ,(symbol-to-string name) (Field ,(in-scope `(begin ,@body)))))
    ((MethodClause name parameters body)
     (let ((key (symbol-to-string name)))
       (define `method
         (overriding-function parameters body `(overridden self holder ,key) position))
       `(add-member place ,key (Method (lambda (self holder) ,(in-scope method))))))
    ((Declaration _) 'nil)
    ((Statement form) (in-scope form))))

(define (constructor-body class parameters body position)
  (let ((arguments (for (form parameters) (parameter-clause form)))
        (clauses (for (form body) (body-clause form))))
    (let ((bindings (cons `(,(PSymbol position "this") self)
                          (member-bindings (append arguments clauses) 'self))))
      (define `(in-scope form) `(let& ,(PList 0 bindings) ,form))
      `(let ((place (new-object ,(symbol-to-string class))))
         (let ((self (object-at place)))
           ,@(for (clause arguments) (clause-form clause identity position))
           ,@(for (clause clauses) (clause-form clause in-scope position))
           self)))))

;; `(defclass (NAME PARAMETER...) FLAG... FORM...)` defines the function NAME, a *constructor*. Each
;; call of it gives a new object of the class NAME, which has a field for each parameter, after
;; carrying out each FORM in turn:
;;
;; | form | effect |
;; | --- | --- |
;; | `(define FIELD VALUE)` | adds a field; without VALUE it holds nil |
;; | `(define (METHOD PARAMETER...) BODY...)` | adds a method |
;; | `(declare MEMBER)`, `(declare (METHOD ...))` | names what an ancestor or an heir will supply |
;; | any other | is evaluated |
;;
;; In all of them, `this` is the object, and the name of a member stands for its present value, as
;; `get-field` gives it. `set-field` assigns one. In a method, `(prior)` gives the inherited method
;; that it overrides. The flags are those of `define`.
(defmacro (defclass [signature ...forms] position)
  (let (([name ...parameters] (call-items signature))
        (flags (select-vec flag? forms)))
    (if name
        `(define ,signature ,@flags
           ,(constructor-body name parameters (vec-subtract forms flags) position))
        (PError position "expected (defclass (NAME PARAMETER...) FORM...)"))))
