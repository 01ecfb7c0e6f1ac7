;; Arrays.
;;
;; The variable at an array's place holds its length. An element has a variable of its own once it
;; has been assigned, and is 0 until then.

(require "core")
(require "math")
(require "../core/digits.scm")
(require "store.scm")

;; Gives the place of VALUE, or nil if it is not an array.
(define `(array-place value) &public
  (place-in "<%!1>" value))

;; Gives 1 if VALUE is an array, and otherwise nil.
(define (array? value) &public
  (if (array-place value) 1))

(define (checked-array caller value)
  (or (array-place value)
      (error (.. caller ": not an array: " (format value)))))

(define `(element-variable place index)
  (.. place "." index))

(define (element-at place index)
  (if (native-bound? (element-variable place index))
      (native-value (element-variable place index))
      0))

;; Gives N without leading zeros. It must be all digits, to be WHAT for the function CALLER.
(define (checked-natural caller what n)
  (if (or (not n) (non-digits n))
      (error (.. caller ": not " what ": " (format n)))
      (or (trim-zeros n) 0)))

(define (checked-index caller index length)
  (let ((n (checked-natural caller "an index" index)))
    (if (< n length)
        n
        (error (.. caller ": index " n " is too large for a length of " length)))))

(define (positions length)
  (wordlist 1 length (._. 0 (urange 1 length))))

;; Gives a new array of LENGTH zeros.
(define (allocate length) &public
  (let ((place (new-place)))
    (set-native place (checked-natural "allocate" "a length" length) (.. "<" place "!>"))))

;; Assigns the elements of VEC to those of ARRAY, which has as many, and gives ARRAY.
(define (fill-array array vec) &public
  (let ((place (array-place array)))
    (foreach (pair (join (addsuffix "!=" (positions (words vec))) vec))
      (set-native (element-variable place (dict-key pair)) (dict-value pair)))
    array))

;; Gives a new array of the elements of VEC.
(define (vector-to-array vec) &public
  (fill-array (allocate (words vec)) vec))

;; Gives a new array of ITEMS.
(define `(array ...items) &public
  (vector-to-array items))

;; Gives the vector of the elements that ARRAY has now.
(define (array-to-vector array) &public
  (let ((place (checked-array "array-to-vector" array)))
    (foreach (index (positions (native-value place)))
      [(element-at place index)])))

;; Gives the number of elements in ARRAY.
(define (array-length array) &public
  (native-value (checked-array "array-length" array)))

;; Gives element INDEX, counting from 0, of ITEMS, which is an array or a vector. It is a fatal
;; error if there is none. For an array, the time does not depend on its length.
(define (get-element items index) &public
  (let ((place (array-place items)))
    (if place
        (element-at place (checked-index "get-element" index (native-value place)))
        (nth (1+ (checked-index "get-element" index (words items))) items))))

;; Assigns VALUE to element INDEX, counting from 0, of ARRAY. Gives nil.
;;
;;     (define a (array 3 5 7))
;;     (set-element a 1 44)
;;     (array-to-vector a)   ; [3 44 7]
(define (set-element array index value) &public
  (let ((place (checked-array "set-element" array)))
    (set-native (element-variable place (checked-index "set-element" index (native-value place)))
                value)))
