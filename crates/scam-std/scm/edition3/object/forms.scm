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

;; A function of PARAMETERS and BODY, in which `prior` is a macro of the vector PRIOR-PARAMETERS
;; that stands for the form PRIOR. POSITION is that of the caller, who would not see the name
;; otherwise.
(define (function-with-prior parameters body prior-parameters prior position)
  (define `signature (PList position (cons (PSymbol position "prior") prior-parameters)))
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
           (set ,name ,(function-with-prior parameters body nil 'replaced position)))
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
  (define `(binding name) [`(,name (member@ ,this ,(symbol-to-string name)))])
  (append-for (clause clauses)
    (case clause
      ((FieldClause name _) (binding name))
      ((MethodClause name _ _) (binding name))
      ((Declaration name) (binding name)))))

;; A form like FORM, a method, in which a member that it inherits comes before a global of the same
;; name. The compiler asks the two macros about each such name.
(define (with-inherited form)
  `(begin (define ,(PQQuote 0 '(inherited? name library-call?))
            (and (native-value (member-flag name)) (inherits? self holder name library-call?)))
          (define ,(PQQuote 0 '(inherited name))
            (member@ self name))
          (let-fallback inherited? inherited ,form)))

;; The form that carries out CLAUSE for the object at `place`. `(IN-SCOPE FORM)` gives a form in
;; which FORM sees the members.
(define (clause-form clause in-scope position)
  (case clause
    ((FieldClause name body)
     `(add-member place ,(symbol-to-string name) (Field ,(in-scope `(begin ,@body)))))
    ((MethodClause name parameters body)
     (let ((key (symbol-to-string name)))
       (define `method
         (function-with-prior parameters body ['?other] `(overridden self holder (or other ,key))
                              position))
       `(add-member place ,key
                    (Method (lambda (self holder) ,(with-inherited (in-scope method)))))))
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
;; `get-field` gives it. `set`, `++` and their like assign it. The flags are those of `define`.
;;
;; In a method, `(prior)` gives the inherited method that it overrides, and `(prior "NAME")` the
;; inherited member of that name. Such a method still sees the members of the heir. An inherited
;; member also comes before a global of its name, except that a field does not hide a function of
;; the library where that is called.
(defmacro (defclass [signature ...forms] position)
  (let (([name ...parameters] (call-items signature))
        (flags (select-vec flag? forms)))
    (if name
        `(define ,signature ,@flags
           ,(constructor-body name parameters (vec-subtract forms flags) position))
        (PError position "expected (defclass (NAME PARAMETER...) FORM...)"))))
