;; Things that change: objects, arrays, and functions that are defined again.
;;
;;     (defclass (counter total)
;;       (define (add n)
;;         (set total (+ total n))))
;;
;;     (define c (counter 10))
;;     ((c "add") 5)
;;     (c "total")   ; 15
;;
;; An object or an array is a short name for something that the running program keeps until it
;; ends. So all copies of it see a change, `eq?` tells whether two are the same one, and it means
;; nothing to another run.

(require "object/forms.scm" &export)
(require "object/member.scm" &export
         object? get-field set-field add-field has-field? field-names new mixin)
(require "object/array.scm" &export
         array allocate array? array-length get-element set-element array-to-vector vector-to-array)
(require "object/value.scm" &export)
