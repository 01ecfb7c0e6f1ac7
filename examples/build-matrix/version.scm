;; Comparing versions such as `1.9`, `v1.10.2` and `2.0.0-rc.1`.

(require "core")
(require "math")

;; Return `[NUMBERS LABELS]`: the parts before and after the first `-`. Anything from `+` on
;; describes a build, and plays no part.
(define (parts version)
  (let (([numbers ...labels] (split "-" (first (split "+" (patsubst "v%" "%" version))))))
    [(subst "." " " numbers) (subst "." " " labels)]))

;; Numbers go by value, and come before words, which go by their bytes.
(define (compare-parts a b)
  (cond ((and (numeric? a) (numeric? b)) (if (< a b) "<" (if (> a b) ">")))
        ((eq? a b) nil)
        ((or (not a) (and b (numeric? a))) "<")
        ((or (not b) (numeric? b)) ">")
        ((eq? a (firstword (sort [a b]))) "<")
        (else ">")))

;; Return `<` or `>` for the first parts that differ. A part that is absent counts as MISSING.
(define (compare-lists a b missing)
  (if (or a b)
      (or (compare-parts (or (first a) missing) (or (first b) missing))
          (compare-lists (rest a) (rest b) missing))))

;; Return `<`, `=` or `>`. `1.2` equals `1.2.0`, and `1.2.0-rc.1` comes before both.
(define (version-compare a b)
  &public
  (let (([a-numbers a-labels] (parts a))
        ([b-numbers b-labels] (parts b)))
    (or (compare-lists a-numbers b-numbers 0)
        (if (xor a-labels b-labels)
            (if a-labels "<" ">"))
        (compare-lists a-labels b-labels nil)
        "=")))

(define (meets? version bound)
  (let ((limit (subst "<" "" ">" "" "=" "" bound)))
    (findstring (version-compare version limit)
                (or (subst limit "" bound) "="))))

;; Return those of VERSIONS that are within all of BOUNDS, a list such as `>=1.2 <2`.
(define (version-filter bounds versions)
  &public
  (select-words (lambda (version)
                  (not (select-words (lambda (bound) (not (meets? version bound))) bounds)))
                versions))

;; Return the latest of VERSIONS.
(define (version-max versions)
  &public
  (foldl (lambda (a b) (if (filter "<" (version-compare a b)) b a))
         (first versions)
         (rest versions)))
