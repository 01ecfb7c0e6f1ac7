;; Naming, showing and copying a value, whether it is an object, an array or neither.

(require "core")
(require "math")
(require "string")
(require "../core/digits.scm")
(require "array.scm")
(require "member.scm")
(require "store.scm")

;;; Types

;; Gives the class of VALUE if it is an object, and otherwise `array`, `integer`, `real` or
;; `string`. The last three go by the spelling alone, so a vector or a function is a `string`.
(define (type-of value) &public
  (cond ((object? value) (class-at (object-place value)))
        ((array? value) "array")
        ((not (numeric? value)) "string")
        ((subst "-" "" (non-digits value)) "real")
        (else "integer")))

;; Gives 1 if the string TYPE is the `type-of` VALUE or of an object from which it inherits, and
;; otherwise nil. Every object is also an `object`.
;;
;;     (is? (new (cat)) "animal")   ; 1
(define (is? value type) &public
  (define `types
    (if (object? value)
        (cons "object" (for (place (lineage (object-place value))) (class-at place)))
        [(type-of value)]))
  (if (vec-intersect [type] types) 1))

;;; Text

(define (label place)
  (.. "<" (class-at place) "#" (place-number place) ">"))

;; VALUE is an element of each of the arrays OUTER, and may be one of them too.
(define (text-within outer value)
  (cond ((not (findstring "^object." value)) value)
        ((has-field? value "to-string") ((get-field value "to-string")))
        ((object? value) (label (object-place value)))
        ((not (array? value)) value)
        ((filter value outer) "[...]")
        (else (.. "["
                  (concat-for (element (array-to-vector value))
                    (text-within (._. outer value) element))
                  "]"))))

;; Gives text for VALUE. That of an object is the result of its method `to-string`, or if it has
;; none, its class and number: `<person#3>`. That of an array is like `[1 two 3]`. Any other value
;; is its own text.
(define (to-string value) &public
  (text-within nil value))

(define (print-members place)
  (let ((width (foldl max 0 (for (name (names-at place)) (string-len name)))))
    (print (label place))
    (for (name (names-at place))
      (print "  " (string-repeat " " (- width (string-len name))) name " : "
             (case (member-at place name)
               ((Field value) (to-string value))
               (else "<method>"))))))

;; Prints a table of the members of OBJECT, and then one for each of its ancestors. Gives nil.
;;
;;     <person#1>
;;           name : Boris
;;       birthday : <method>
(define (pp-table object) &public
  (foreach (place (lineage (checked-object "pp-table" object)))
    (print-members place))
  nil)

;;; Copies

(define (copy-object original)
  (let ((place (new-object (class-at original))))
    (for (name (names-at original))
      (add-member place name (member-at original name)))
    (foreach (base (bases-at original))
      (let ((copy (copy-object base)))
        (add-base place copy)
        (if (eq? (member-at place "parent") (Field (object-at base)))
            (add-member place "parent" (Field (object-at copy))))))
    place))

;; Gives a copy of VALUE that later changes to VALUE do not reach. The ancestors of an object are
;; copied with it, but other objects in its fields, or in an array, are shared. The clone of a
;; function is that function as it is now, whatever `redefine` does to its name.
(define (clone value) &public
  (cond ((object? value) (object-at (copy-object (object-place value))))
        ((array? value) (vector-to-array (array-to-vector value)))
        (else value)))
