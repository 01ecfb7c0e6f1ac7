;; Working out a call of `fmt` ahead, when its template is a literal. The compiler asks for this, so
;; that a program gets only the conversions that it uses.

(require "core")
(require "math")
(require "parse")
(require "string")
(require "../core/digits.scm")
(require "columns.scm")
(require "fmt.scm" &private)

;; VALUE as `%d` writes it.
(define (decimal-text value)
  (if (and (not (non-digits value)) (filter-out "0%" value))
      value
      (let ((n (checked-integer value)))
        (if (= n 0) 0 n))))

(define (aligned flags width text)
  (cond ((filter 0 width) text)
        ((filter "-" flags) `(align-left ,(PString 0 width) ,text))
        (else `(align-right ,(PString 0 width) ,text))))

;; The form that converts the form VALUE.
(define (conversion-form flags width precision letter value)
  (cond ((filter "s" letter)
         (aligned flags width (if precision `(string-slice 1 ,(PString 0 precision) ,value) value)))
        ((and (filter "d i" letter) (not precision) (not (filter-out "-" flags)))
         (aligned flags width `(decimal-text ,value)))
        (else `(convert ,@(for (part [flags width precision letter]) (PString 0 part)) ,value))))

;; It stands among the parts of a template for a conversion that is left to `fmt`.
(define `unknown "?")

;; The forms for PIECE, a part of the template between one `%` and the next.
(define (piece-forms piece value)
  (let (([flags width precision letter text unused] (read-conversion piece [0 0])))
    ;; A `*` would have taken one of the two values.
    (if (and (filter conversion-letters [letter]) (rest unused))
        [(conversion-form flags width precision letter value) (PString 0 text)]
        unknown)))

;; Goes through PIECES as `fill-pieces` does, with a vector of forms in the place of the values.
(define (pieces-forms pieces values)
  (cond ((not pieces) (if values unknown))
        ((and (not (first pieces)) (rest pieces))
         (cons (PString 0 (.. "%" (nth 2 pieces))) (pieces-forms (rrest pieces) values)))
        (else (append (piece-forms (first pieces) (or (first values) 'nil))
                      (pieces-forms (rest pieces) (rest values))))))

;; A program that has `fmt` itself may have replaced or traced it, so then that is called after all.
;; A string names it, which does not bring it into the program.
(define (unless-linked template values form)
  (define `name (PString 0 "^pretty.fmt"))
  `(if (native-value ,name)
       ,(if (word 8 values)
            `(name-apply ,name [,template ,@values])
            `(native-call ,name ,template ,@values))
       ,form))

;; A template with a mistake is left to `fmt`, which reports it if the call is ever made.
(defmacro (literal-fmt [template ...arguments] _)
  (let (([text ...pieces] (split "%" (string-value template)))
        (values (for (n (indices arguments)) (PSymbol 0 (.. "value" n)))))
    (let ((parts (pieces-forms pieces values)))
      (define `form (unless-linked template values `(.. ,(PString 0 text) ,@parts)))
      (cond ((filter unknown parts) `(fmt ,template ,@arguments))
            (values `(let (,@(for (n (indices values)) `(,(nth n values) ,(nth n arguments))))
                       ,form))
            (else form)))))
