;; Reading versions, and turning them into *keys*: words that `sort` puts in the order of the
;; versions. Equal versions have the same key.

(require "../core/digits.scm")

;; Return the numbers of the version V, with their dots.
(define `(release v)
  &public
  (firstword (subst "-" " -" "+" " +" v)))

;; Return the pre-release of the version V with a dot in place of the `-` before it, or nil.
(define (pre-release v)
  &public
  (patsubst "-%" ".%" (subst " " "" (rest (subst "-" " -" (firstword (subst "+" " +" v)))))))

;; What is left of a text while `without-each` works on it.
(declare remainder)

;; Return TEXT without any of the CHARACTERS.
(define (without-each characters text)
  (set remainder text)
  (foreach (character (if text characters))
    (set remainder (subst character "" remainder)))
  remainder)

(define (malformed? v)
  (define `pieces (subst "+" " +" v))
  (define `dotted (subst "+" "." (.. "." (release v) (pre-release v) (rest pieces) ".")))

  (or (word 3 pieces)
      (subst "." "" (non-digits (release v)))
      (findstring ".." dotted)
      (without-each "A B C D E F G H I J K L M N O P Q R S T U V W X Y Z"
                    (without-each "a b c d e f g h i j k l m n o p q r s t u v w x y z"
                                  (subst "." "" "-" "" "+" "" (non-digits v))))))

;; Return V, which has no `v` and no blanks around it, if it is a version.
(define (version? v)
  &public
  (if (malformed? v) nil v))

;; Return the version in TEXT without its `v` and blanks. If there is none, blame the function WHO.
(define (read-version who text)
  &public
  (or (version? (patsubst "v%" "%" (native-strip text)))
      (error (.. who ": \"" text "\" is not a version"))))

;; Return TEXT without each ZERO, which is some `~`s and as many `0`s, until none is left. Taking
;; longer ones first keeps the stack shallow.
(define (cancel-zeros zero text)
  (if (findstring zero text)
      (subst zero "" (cancel-zeros (subst "~" "~~" 0 "00" zero) text))
      text))

(define `(keys-for shapes numbers)
  (cancel-zeros "~0" (join (subst 0 "~" shapes) numbers)))

;; Return the key of each of NUMBERS, with a space between each two. It is nil for zero. A `~` for
;; each digit comes first, so that the longer of two numbers sorts last.
(define (number-keys numbers)
  &public
  (keys-for (zero-digits numbers) numbers))

(define `(joined keys)
  ;; `wordlist` drops the spaces at the ends and keeps the others.
  (subst " " "n" (nth-rest 1 (._. "k" keys))))

;; Return the key of the list NUMBERS, to which zeros at the end make no difference.
(define `(numbers-key numbers)
  &public
  (joined (number-keys numbers)))

;; Return the key of the pre-release of the version V. Numbers come before other identifiers, and
;; any pre-release before none.
(define `(pre-release-key v)
  &public
  (or (subst " " "" (foreach (identifier (subst "." " " (pre-release v)))
                      (if (non-digits identifier)
                          (.. "+b" identifier)
                          (.. "+a" (number-keys identifier)))))
      "="))

;; Return the key of the version V.
(define (version-key v)
  &public
  (.. (numbers-key (subst "." " " (release v))) (pre-release-key v)))

;; Return the key of TEXT if it is only numbers with dots between them, as most versions are. SHAPE is
;; TEXT with 0 for each digit.
(define (plain-key text shape)
  (if (not (or (subst 0 "" "." "" shape) (findstring ".." (.. "." shape "."))))
      (.. (joined (keys-for (subst "." " " shape) (subst "." " " text))) "=")))

;; A program compares the same few versions again and again, so each key is kept in a variable.
(define `(kept-key text)
  (.. "^version.." text))

(define (keep-key who text)
  (let ((key (or (plain-key text (zero-digits text)) (version-key (read-version who text)))))
    (set-native (kept-key text) key key)))

;; Return the key of the version in TEXT. If there is none, blame the function WHO.
(define `(key-of who text)
  &public
  (or (native-value (kept-key text)) (keep-key who text)))

;; Return -1, 0 or 1 as the key A is below, the same as or above the key B.
(define (compare-keys a b)
  &public
  (cond ((filter a b) 0)
        ((filter a (firstword (sort (._. a b)))) -1)
        (else 1)))
