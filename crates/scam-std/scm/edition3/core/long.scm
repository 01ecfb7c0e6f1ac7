;; Selecting from lists of any length. This part serves the library itself: `core` does not export
;; it.
;;
;; Before Make 4.4, `filter` and `filter-out` put each word and each pattern on the stack, and 175,000
;; of them overflow the usual 8 MiB. No other builtin does. So for a list that grows with its input,
;; the library uses the forms here.

;; The words of LIST that do not match the one PATTERN. If that has no `%`, their blanks stay.
(define `(drop-words pattern list)
  &public
  (patsubst pattern "" list))

;; Make hashes the words if their number times that of the patterns is 10 or more. Past 2^31 that
;; product wraps round, and it compares every pair.
(define `long-length &public 40000)

;; True if LIST has too many words to give to `filter` at once.
(define `(long? list)
  &public
  (word long-length list))

;; The words of LIST that come before the Nth.
(define `(words-before n list)
  &public
  (wordlist 2 n (._. "x" list)))

;; Cut LIST, which is `long?`, in two, and join the results of SELECT on both parts. Each cut copies
;; the list, so a very long one is cut into long parts first.
(define `(select-from-parts select patterns list)
  (native-strip (foreach (n (if (word 400000 list) 400000 long-length))
                  (._. (select patterns (words-before n list))
                       (select patterns (nth-rest n list))))))

;; Like `filter`, for a LIST of any length. PATTERNS must not be `long?`.
(define (matching patterns list)
  &public &pure (&gives words-of-last)
  (if (long? list)
      (select-from-parts matching patterns list)
      (filter patterns list)))

;; Like `filter-out`, for a LIST of any length. PATTERNS must not be `long?`.
(define (not-matching patterns list)
  &public
  (if (long? list)
      (select-from-parts not-matching patterns list)
      (filter-out patterns list)))

;; Like `not-matching`, for any number of PATTERNS.
(define (not-matching-many patterns list)
  &public
  (if (long? patterns)
      (native-strip (not-matching-many (nth-rest long-length patterns)
                                       (not-matching (words-before long-length patterns) list)))
      (not-matching patterns list)))
