;; The fields and methods of objects, and inheritance.
;;
;; The variable at an object's place holds its class, and `PLACE!` the function that looks up its
;; members. The object itself is a reference to that variable, and so it can be called.

(require "core")
(require "store.scm")

;; What a member's variable holds. `(BIND THIS HOLDER)` gives a method as a function, for the object
;; THIS, which has it from the object at the place HOLDER.
(data object.Member &public
  (Field value)
  (Method bind))

(define `(object-at place) &public
  (.. "${" place "!}"))

;; Gives the place of VALUE, or nil if it is not an object.
(define `(object-place value) &public
  (place-in "${%!1}" value))

;; Gives 1 if VALUE is an object, and otherwise nil.
(define (object? value) &public
  (if (object-place value) 1))

;; Gives the place of VALUE, which must be an object for the function CALLER.
(define (checked-object caller value) &public
  (or (object-place value)
      (error (.. caller ": not an object: " (format value)))))

(define `(class-at place) &public
  (native-value place))

;; The vector of the names of the object's own members.
(define `(names-at place) &public
  (native-value (.. place "-names")))

;; The places of the objects from which it inherits directly.
(define `(bases-at place) &public
  (native-value (.. place "-bases")))

(define `(member-variable place name)
  (.. place "." [name]))

(define `(member-at place name) &public
  (native-value (member-variable place name)))

;;; Looking up

;; Gives PLACE and the places of its ancestors, in the order in which they are searched.
(define (lineage place) &public
  (if (bases-at place)
      (uniq (._. place (foreach (base (bases-at place)) (lineage base))))
      place))

(define (first-holder places name)
  (firstword (foreach (place places)
               (if (member-at place name) place))))

(define (holder-of place name)
  (or (if (member-at place name) place)
      (first-holder (lineage place) name)
      (error (.. "this " (class-at place) " has no field or method " (format name)))))

(define (member-value this holder name)
  (case (member-at holder name)
    ((Field value) value)
    ((Method bind) (bind this holder))))

;; Gives the field or method NAME of OBJECT, which may be inherited. A method is a function that
;; remembers OBJECT. It is a fatal error if there is no such member.
;;
;; Calling an object does the same, and follows a chain of names: `(node "next" "value")` is
;; `(get-field (get-field node "next") "value")`.
(define (get-field object name) &public
  (member-value object (holder-of (checked-object "get-field" object) name) name))

(define (follow value names)
  (if names
      (follow (get-field value (first names)) (rest names))
      value))

;; The part of the lineage of THIS that is searched after HOLDER.
(define (places-after this holder)
  (let ((places (lineage (object-place this))))
    (rest (nth-rest (index-of places holder) places))))

;; Gives the member NAME that THIS would have, were it not for HOLDER and the objects before it.
(define (overridden this holder name) &public
  (member-value this
                (or (first-holder (places-after this holder) name)
                    (error (.. "prior: " (format name) " of " (class-at holder)
                               " overrides nothing")))
                name))

;; The variable that is true once any object has had a member NAME.
(define `(member-flag name) &public
  (.. "^object.has." [name]))

;; True if a method that THIS has from HOLDER inherits a member NAME. With METHOD-ONLY true, a field
;; does not count.
(define (inherits? this holder name method-only) &public
  (foreach (place (first-holder (places-after this holder) name))
    (case (member-at place name)
      ((Field _) (not method-only))
      (else 1))))

;; Gives 1 if VALUE is an object that has or inherits a field or method NAME, and otherwise nil.
(define (has-field? value name) &public
  (foreach (place (object-place value))
    (if (first-holder (lineage place) name) 1)))

;; Gives the vector of the names of the fields and methods that OBJECT has without inheriting them.
(define (field-names object) &public
  (native-strip (names-at (checked-object "field-names" object))))

;;; Making and changing

;; Gives the place of a new object of CLASS, which has no members.
(define (new-object class) &public
  (let ((place (new-place)))
    (set-native-fn (.. place "!")
                   (lambda (name ...names) (follow (get-field (object-at place) name) names)))
    (set-native place class place)))

(define (add-member place name member) &public
  (when (not (member-at place name))
    (set-native (.. place "-names") (._. (names-at place) [name]))
    (set-native (member-flag name) 1))
  (set-native (member-variable place name) member))

;; Assigns VALUE to the field NAME of OBJECT, or of the ancestor from which it has that field. Gives
;; nil. It is a fatal error if there is no such field.
(define (set-field object name value) &public
  (add-member (holder-of (checked-object "set-field" object) name) name (Field value)))

;; In a class, the name of a member stands for a call of this, which `set` turns into one of the
;; function after it.
(define (member@ this name) &public
  (member-value this (holder-of (object-place this) name) name))

(define (member@! this name value ?result)
  (set-field this name value)
  result)

;; Gives OBJECT a field NAME of its own, which holds VALUE. Gives nil.
(define (add-field object name value) &public
  (add-member (checked-object "add-field" object) name (Field value)))

;;; Inheritance

;; Makes the object at PLACE inherit from the one at BASE, after those from which it already does.
(define (add-base place base) &public
  (if (filter place (lineage base))
      (error (.. "this " (class-at place) " cannot inherit from itself")))
  (set-native (.. place "-bases") (uniq (._. (bases-at place) base))))

;; Makes OBJECT inherit from each of the objects OTHERS, and gives OBJECT. Of members with the same
;; name, its own comes first, and then those of OTHERS from left to right.
;;
;; All members are *virtual*: an inherited method sees the fields and methods of the object through
;; which it was reached. OTHERS are not changed, so one object can have many heirs.
(define (mixin object ...others) &public
  (let ((place (checked-object "mixin" object)))
    (for (other others)
      (add-base place (checked-object "mixin" other)))
    object))

;; Makes OBJECT inherit from the object in its field `parent`, and that from its own, and so on
;; until one has no parent. Gives OBJECT.
;;
;;     (defclass (animal) (define legs 4))
;;     (defclass (cat) (define parent (animal)))
;;     ((new (cat)) "legs")   ; 4
(define (new object) &public
  (let ((place (checked-object "new" object)))
    (case (member-at place "parent")
      ((Field parent)
       (when parent
         (add-base place (checked-object "new" parent))
         (new parent))))
    object))
