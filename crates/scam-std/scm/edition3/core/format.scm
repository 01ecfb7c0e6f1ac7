;; Showing values as source text.

(require "dict.scm")
(require "literal.scm")
(require "number.scm")
(require "value.scm")
(require "vector.scm")

(declare (format value))

;; The functions given to `format-add`, newest first.
(define formatters nil)

(define (format-custom value fns)
  (if fns
      (or ((first fns) value)
          (format-custom value (rest fns)))))

;; Return true if KEY reads back as itself when it is written without quotes.
(define (bare-key? key)
  (and (eq? key (firstword (strip key)))
       (filter-out "=%" key)
       (not (strip (foreach (delimiter "!= ( ) [ ] { } , ; : ' ` \" % $")
                     (findstring delimiter key))))))

;; Return 1 if VALUE is exactly what `{...}` would make of its pairs.
(define (dict? value)
  (define `keys (dict-keys value))
  (define `values (dict-values value))

  (and (eq? value (join (addsuffix "!=" (subst "%" "!8" keys)) values))
       (eq? (words keys) (words values))
       (vector? (._. keys values))))

(define (format-dict value)
  (and (dict? value)
       (.. "{"
           (foreach ({=key: item} value ", ")
             (.. (if (bare-key? key) key (format key)) ": " (format item)))
           "}")))

;; Format FIELDS, the words after a record's tag, if they fit the constructor NAME. LETTERS says
;; how each member is stored, as in `^tags`.
(define (format-members name letters fields)
  (define `single-letters (filter-out "L" letters))
  (define `count (words single-letters))
  (define `singles (join single-letters (wordlist 1 count fields)))
  (define `others (nth-rest (1+ count) fields))
  (define `has-list (filter "L" letters))

  (and (word (1+ count) (._. "tag" fields))
       (or has-list (not others))
       (vector? (filtersub "S%" "%" singles))
       (.. "(" name
           (foreach (field singles "")
             (.. " " (format (if (filter "S%" field)
                                 (promote (patsubst "S%" "%" field))
                                 (patsubst "W%" "%" field)))))
           (if has-list
               (.. " " (if others (format others) "[]")))
           ")")))

;; Format VALUE by the first constructor in TAGS that could have built it. Two types can share a
;; tag.
(define (format-record value tags)
  (if tags
      (or (let (([name ...letters] (dict-value tags)))
            (format-members name letters (rest (strip value))))
          (format-record value (rest tags)))))

;; Format VALUE as a record, if its first word is a tag and it has no bare line break.
(define (format-tagged value)
  (let ((tags (filter (.. (subst "%" "!8" [(firstword value)]) "!=%") ^tags)))
    (and tags
         (eq? (subst " " "" "\t" "" value) (subst " " "" (strip value)))
         (format-record value tags))))

;; VALUE has a `!` or a space.
(define (format-vector value)
  (and (or (findstring "!" value)
           (numeric? (subst " " "" value)))
       (vector? value)
       (.. "[" (concat-for (item value) (format item)) "]")))

;; Return source text for VALUE. One string can be read in several ways, so the first of these that
;; fits is used:
;;
;; 1. The result of a function given to `format-add`.
;; 2. A dictionary: `{a: 1, "b c": 2}`.
;; 3. A record, if its `data` form has run: `(Point 1 2)`.
;; 4. A vector, if an element needed encoding or the elements look like numbers: `["a b" "c"]`,
;;    `[1 2]`.
;; 5. A number: `1.5`.
;; 6. A string: `"a b"`.
(define (format value)
  &public &known
  (or (if formatters (format-custom value formatters))
      (if (findstring "!=" value) (format-dict value))
      (if ^tags (format-tagged value))
      (if (findstring "!" (subst " " "!" value)) (format-vector value))
      (numeric? value)
      (spell-returns (string-literal value))))

;; Have `format` try FN on every value and every part of a value, before the functions added
;; earlier. FN returns the text to show, or nil to pass. Return nil.
(define (format-add fn)
  &public
  (set formatters (cons fn formatters)))
