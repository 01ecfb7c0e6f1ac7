;; Loops, assignments and other forms that are put together at compile time.

(require "core")
(require "math")
(require "parse")
(require "threads.scm")

;; Gives FORM, unless the macro at POSITION was not used WELL; then an error that shows its USAGE.
(define `(checked well position usage form)
  (if well form (PError position (.. "expected " usage))))

;;; Loops

(define (repeat round)
  (if (round) (repeat round)))

(define (loop-form test body)
  `(repeat (lambda () (when ,test ,@body 1))))

;; `(loop-while TEST BODY...)` evaluates BODY for as long as TEST is true, and gives nil. The
;; number of rounds is not limited by the stack.
;;
;;     (define n 1)
;;     (loop-while (< n 100) (*= n 2))   ; n is now 128
(defmacro (loop-while forms position)
  (checked forms position "(loop-while TEST BODY...)"
           (loop-form (first forms) (rest forms))))

(define (symbol? form)
  (case form
    ((PSymbol _ _) 1)))

;; The binding for `let-var` that FORM stands for, if it is a `define` of variables with no flags.
(define (counter-binding form)
  (case form
    ((PList _ [head target ...body])
     (define `(named? names form) (and (symbol? form) (filter names (symbol-name form))))
     (define `variables?
       (case target ((PSymbol _ _) 1) ((PVec _ _) 1) ((PDict _ _) 1) (else nil)))
     (if (and (named? "define" head) body variables? (not (named? "&%" (first body))))
         `(,target (begin ,@body))))))

;; `(loop-for INIT TEST STEP BODY...)` evaluates INIT, and then BODY and STEP for as long as TEST is
;; true. It gives nil. A variable that INIT defines belongs to this run of the loop, as if it came
;; from `let-var`, so no callee can disturb it.
;;
;;     (loop-for (define i 0) (< i 3) (++ i)
;;       (print i))
(defmacro (loop-for forms position)
  (let (([init test step ...body] forms))
    (define `loop (loop-form test (conj body step)))
    (checked step position "(loop-for INIT TEST STEP BODY...)"
             (if (counter-binding init)
                 `(let-lasting (,(counter-binding init)) ,loop)
                 `(begin ,init ,loop)))))

;;; Assignments

;; The form that changes the variable in FORMS by OPERATOR and the value after it.
(define (assignment macro operator forms position)
  (let (([name value] forms))
    (checked (and (symbol? name) (filter 2 (words forms))) position (.. "(" macro " NAME VALUE)")
             `(begin (set ,name (,operator ,name ,value)) ,name))))

(define (step macro operator forms position)
  (checked (and (symbol? (first forms)) (not (rest forms))) position (.. "(" macro " NAME)")
           (assignment macro operator (conj forms '1) position)))

;; `(+= NAME VALUE)` adds VALUE to the variable NAME, and gives the sum. Like the three forms after
;; it, it uses the arithmetic of `math`, and takes any name that `set` does.
(defmacro (+= forms position)
  (assignment "+=" '+ forms position))

;; `(-= NAME VALUE)` subtracts VALUE from the variable NAME, and gives the difference.
(defmacro (-= forms position)
  (assignment "-=" '- forms position))

;; `(*= NAME VALUE)` multiplies the variable NAME by VALUE, and gives the product.
(defmacro (*= forms position)
  (assignment "*=" '* forms position))

;; `(/= NAME VALUE)` divides the variable NAME by VALUE, and gives the quotient.
(defmacro (/= forms position)
  (assignment "/=" '/ forms position))

;; `(++ NAME)` is `(+= NAME 1)`.
(defmacro (++ forms position)
  (step "++" '+ forms position))

;; `(-- NAME)` is `(-= NAME 1)`.
(defmacro (-- forms position)
  (step "--" '- forms position))

;;; Choosing and calling

(define (unless-zero value)
  (if (= value 0) nil value))

;; `(coalesce EXPR...)` gives the first value that is neither nil nor the number zero, or else the
;; last. It evaluates no more than it must. To skip only nil, use `or`.
;;
;;     (coalesce nil 0.0 7 8)   ; 7
(defmacro (coalesce forms position)
  (checked forms position "(coalesce EXPR...)"
           `(or ,@(for (form (butlast forms)) `(unless-zero ,form))
                ,(last forms))))

;; The forms of the parameters of FORM, if it is a `lambda`, in a vector of one element.
(define (lambda-parameters form)
  (case form
    ((PList _ [head parameters])
     (case parameters
       ((PList _ forms) (if (and (symbol? head) (eq? (symbol-name head) "lambda")) [forms]))))))

(define (apply-by-name function dict names)
  (apply function (for (name names) (dict-get name dict))))

;; `(apply-assoc FUNCTION DICT ?NAMES)` calls FUNCTION with the values that DICT has for the names
;; of its parameters, and nil for those that it lacks. A function value does not know those names.
;; So unless FUNCTION is a `lambda` written in place, give the vector NAMES.
;;
;;     (apply-assoc (lambda (a b) (.. a b)) {b: 2, a: 1})   ; "12"
;;     (apply-assoc cons {vec: [2 3], item: 1} ["item" "vec"])   ; [1 2 3]
(defmacro (apply-assoc forms position)
  (let (([function dict names] forms)
        (parameters (lambda-parameters (first forms))))
    (define `plain?
      (lambda (form) (and (symbol? form) (filter-out "...%" (symbol-name form)))))
    (define `own-names
      (for (form (first parameters)) (patsubst "?%" "%" (symbol-name form))))

    (cond ((not (filter "2 3" (words forms)))
           (PError position "expected (apply-assoc FUNCTION DICT ?NAMES)"))
          (names `(apply-by-name ,function ,dict ,names))
          ((and parameters (eq? (select-vec plain? (first parameters)) (first parameters)))
           `(apply-by-name ,function ,dict ,(PString 0 own-names)))
          (else
           (PError (form-index function)
                   (.. "apply-assoc cannot see the names of these parameters; write a lambda with "
                       "plain ones, or give a vector of the names after the dictionary"))))))

;; `(parallel EXPR...)` evaluates each EXPR in a thread of its own, waits for them all, and gives
;; nil. Each works on a copy of the globals. If any fails, `parallel` fails once all have ended.
;;
;;     (parallel (shell "sleep 1") (shell "sleep 1"))   ; takes one second
(defmacro (parallel forms position)
  `(run-together ,(PVec 0 (for (form forms) `(lambda () ,form)))))

(define (branches forms)
  (cond ((rest forms) (cons `(,(first forms) ,(nth 2 forms)) (branches (rrest forms))))
        (forms [`(else ,(first forms))])))

;; `(if TEST RESULT ... DEFAULT?)` gives the RESULT after the first true TEST, or else DEFAULT or
;; nil. It takes the place of the usual `if`, which is the case of one TEST.
;;
;;     (if (< n 0) "negative" (> n 0) "positive" "zero")
(defmacro (if forms position)
  (cond ((rest forms) `(cond ,@(branches forms)))
        (else (PError position "expected (if TEST RESULT ... DEFAULT?)"))))
