;; Version requirements, as Cargo reads them.
;;
;; A requirement is a list of *comparators*. Each has an operator and a *bound*, which is a version
;; that says nothing about the numbers that it leaves out.

(require "key.scm")

(define `(numbers v)
  (subst "." " " (release v)))

(define `(operator comparator)
  (firstword (subst ":" " " comparator)))

(define `(bound comparator)
  (lastword (subst ":" " " comparator)))

;; Return the operator that COMPARATOR starts with, or nil.
(define (operator-of comparator)
  (firstword (foreach (operator ">= <= > < = ~ ^")
               (if (filter (.. operator "%") comparator) operator))))

;; Return TEXT without the wildcards at its end, if it has only numbers before them.
(define (drop-wildcards text)
  (if (or (findstring "-" text) (findstring "+" text))
      text
      (patsubst "%.*" "%" (patsubst "%.*" "%" (subst "x" "*" "X" "*" text)))))

;; Return a word of OPERATOR, a colon and the bound that TEXT spells, or `?` if it spells none.
(define (make-comparator operator text)
  (let ((bound (version? (drop-wildcards text))))
    (if (and bound (or (word 3 (numbers bound)) (filter (release bound) bound)))
        (.. (or operator (if (filter bound text) "^" "=")) ":" bound)
        "?")))

;; Return the comparator in TEXT, which has a `_` for each space.
(define (read-comparator text)
  (let ((operator (operator-of (firstword (subst "_" " " text)))))
    (define `after-operator
      (patsubst (.. operator "%") "%" (subst " " "_" (native-strip (subst "_" " " text)))))

    (make-comparator operator (patsubst "v%" "%" (patsubst "_%" "%" after-operator)))))

(define `MAX-NUMBERS 1000)

;; Return REQUIREMENT, unless it has too many numbers.
(define (within-limit requirement)
  &public
  (define `separators
    (rest (subst " " "" "," " ," "." " ." (native-strip (.. "x" requirement)))))

  (if (word MAX-NUMBERS separators)
      (error (.. "version-matches?: the limit on a requirement is " MAX-NUMBERS " numbers"))
      requirement))

;; Return the list of the comparators in REQUIREMENT.
(define (read-requirement requirement)
  (let ((text (subst "_" "?" " " "_" (native-strip requirement))))
    (let ((comparators (foreach (piece (subst "," " _" (.. "_" (filter-out "* x X" text))))
                         (read-comparator piece))))
      (cond ((filter "* x X" text) nil)
            ((filter "?" comparators)
             (error (.. "version-matches?: \"" requirement "\" is not a version requirement")))
            (else comparators)))))

;; Compare the first COUNT numbers of the versions A and B.
(define (compare-numbers count a b)
  (compare-keys (numbers-key (wordlist 1 count (numbers a)))
                (numbers-key (wordlist 1 count (numbers b)))))

;; Return -1, 0 or 1 as V is below, within or above BOUND. A pre-release of a version that is within
;; a bound of one or two numbers is none of these, and gives `pre`.
(define (position v bound)
  (or (filter-out 0 (compare-numbers (words (numbers bound)) v bound))
      (cond ((word 3 (numbers bound)) (compare-keys (pre-release-key v) (pre-release-key bound)))
            ((pre-release v) "pre")
            (else 0))))

;; Return how many numbers of BOUND a `^` holds fixed: those up to the first that is not zero.
(define (caret-count bound)
  (define `marks
    (foreach (n (numbers bound))
      (if (subst 0 "" n) "x/" "x")))

  (words (subst "x" "x " (firstword (subst " " "" "/" " " marks)))))

;; Return true if V passes the comparator that has OPERATOR and BOUND.
(define (passes? v operator bound)
  (define `(at? positions)
    (filter positions (position v bound)))
  (define `(shares? count)
    (filter 0 (compare-numbers count v bound)))

  (cond ((filter "^" operator) (and (at? "0 1 pre") (shares? (caret-count bound))))
        ((filter "~" operator) (and (at? "0 1") (shares? (words (wordlist 1 2 (numbers bound))))))
        (else (at? (subst "<" "-1 " ">" "1 " "=" 0 operator)))))

;; Return true if BOUND is a pre-release that has the same numbers as V.
(define (invites? v bound)
  (and (pre-release bound)
       (filter (numbers-key (numbers v)) (numbers-key (numbers bound)))))

;; Return 1 if the version V meets REQUIREMENT.
(define (meets? requirement v)
  &public
  (let ((comparators (read-requirement requirement)))
    (define `failed
      (foreach (c comparators)
        (not (passes? v (operator c) (bound c)))))
    (define `invited
      (foreach (c comparators)
        (invites? v (bound c))))

    (and (not (firstword failed))
         (or (not (pre-release v)) (firstword invited))
         1)))

;;; Releases

;; Without pre-releases, a comparator allows the keys between two *fences*. A lower one ends in `!0`
;; and an upper one in `!2`, so a key that ends in `!1` meets them all if it sorts between the kinds.

;; Return a word that sorts after the key of each version that starts with NUMBERS, and before those
;; of all later versions.
(define (key-beyond numbers)
  (.. (subst " " "n" (._. "k" (number-keys numbers))) "o"))

(define (fences-of operator bound)
  (define `(beyond count) (key-beyond (wordlist 1 count (numbers bound))))
  (define `start (version-key bound))
  (define `end (key-beyond (numbers bound)))
  (define `(from key) (.. key "!0"))
  (define `(up-to key) (.. key "!2"))

  (cond ((filter "^" operator) (._. (from start) (up-to (beyond (caret-count bound)))))
        ((filter "~" operator) (._. (from start) (up-to (beyond 2))))
        ((filter "=" operator) (._. (from start) (up-to end)))
        ((filter ">=" operator) (from start))
        ((filter ">" operator) (from end))
        ((filter "<=" operator) (up-to end))
        (else (up-to (subst "=" "" start)))))

;; The variable that keeps the fences of REQUIREMENT.
(define `(kept-fences requirement)
  (.. "^version.fences." requirement))

(define (keep-fences requirement)
  (let ((fences (._. "!0" (foreach (c (read-requirement (within-limit requirement)))
                            (fences-of (operator c) (bound c))))))
    (set-native (kept-fences requirement) fences fences)))

;; `meets?` for the version in TEXT, where neither that nor REQUIREMENT has a pre-release.
(define (release-meets? requirement text)
  &public
  (define `sorted
    (sort (._. (.. (key-of "version-matches?" text) "!1")
               (or (native-value (kept-fences requirement)) (keep-fences requirement)))))

  (let ((kinds (filter "!0 !1 !2" (subst "!" " !" sorted))))
    (not (or (findstring "!1 !0" kinds) (findstring "!2 !0" kinds) (findstring "!2 !1" kinds)))))
