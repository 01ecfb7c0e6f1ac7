;; Reading versions, and turning them into *keys*: words that `sort` puts in the order of the
;; versions. Equal versions have the same key.

(require "../core/digits.scm")
(require "../string/ascii.scm")

;; Return the numbers of the version V, with their dots.
(define `(release v)
  &public
  (firstword (subst "-" " -" "+" " +" v)))

;; Return the pre-release of the version V with a dot in place of the `-` before it, or nil.
(define (pre-release v)
  &public
  (patsubst "-%" ".%" (subst " " "" (rest (subst "-" " -" (firstword (subst "+" " +" v)))))))

;; Return V, which has no `v` and no blanks around it, if it is a version.
(define (version? v)
  &public
  (define `pieces (subst "+" " +" v))
  (define `dotted (subst "+" "." (.. "." (release v) (pre-release v) (rest pieces) ".")))

  (and (not (or (word 2 v)
                (word 3 pieces)
                (subst "." "" (non-digits (release v)))
                (findstring ".." dotted)))
       (alphanumeric-or? "." "-" (subst "+" "" v))
       v))

;; Return the version in TEXT without its `v` and blanks. If there is none, blame the function WHO.
(define (read-version who text)
  &public
  (or (version? (patsubst "v%" "%" (native-strip text)))
      (error (.. who ": \"" text "\" is not a version"))))

;; Return the key of the digits N, which is nil for zero. A `~` for each digit comes first, so that
;; the longer of two numbers sorts last.
(define (number-key n)
  &public
  ;; `wordlist` drops the spaces at the ends and keeps the others. The dot protects the last zeros.
  (foreach (digits (basename (subst " " 0 (nth-rest 1 (subst 0 " " (.. n "."))))))
    (.. (subst 0 "~" (zero-digits digits)) digits)))

;; Return the key of the list NUMBERS, to which zeros at the end make no difference.
(define `(numbers-key numbers)
  &public
  (subst " " "n" (nth-rest 1 (._. "k" (foreach (n numbers) (number-key n))))))

;; Return the key of the pre-release of the version V. Numbers come before other identifiers, and
;; any pre-release before none.
(define `(pre-release-key v)
  &public
  (or (subst " " "" (foreach (identifier (subst "." " " (pre-release v)))
                      (if (non-digits identifier)
                          (.. "+b" identifier)
                          (.. "+a" (number-key identifier)))))
      "="))

;; Return the key of the version V.
(define (version-key v)
  &public
  (.. (numbers-key (subst "." " " (release v))) (pre-release-key v)))

;; Return -1, 0 or 1 as the key A is below, the same as or above the key B.
(define (compare-keys a b)
  &public
  (cond ((filter a b) 0)
        ((filter a (firstword (sort (._. a b)))) -1)
        (else 1)))
