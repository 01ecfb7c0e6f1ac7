;; Comparing version numbers, and finding them in text.
;;
;; A *version* is an optional `v`, numbers of any size with dots between them, an optional
;; `-PRERELEASE` and an optional `+BUILD`: `12`, `v1.2`, `1.0.0-rc.1+linux`. Missing numbers are 0,
;; and leading zeros do not count. The rest of the order is that of SemVer 2.0: a pre-release comes
;; before its release, and the build is ignored.
;;
;; Blanks around a version do not count. Anything that is not a version is a fatal error.

(require "core/long.scm")
(require "core/number.scm")
(require "version/banner.scm")
(require "version/key.scm")
(require "version/requirement.scm")

;; Return true if, of two keys that end in `!0` and `!1`, the latter sorts first. `!` sorts before all
;; that a key can go on with.
(define `(one-first? a b)
  (findstring "!1 " (sort (._. a b))))

(define `(older? who a b)
  (one-first? (.. (key-of who a) "!1") (.. (key-of who b) "!0")))

(define `(newer? who a b)
  (one-first? (.. (key-of who a) "!0") (.. (key-of who b) "!1")))

;; Return -1 if the version A is older than B, 0 if they are equal, and 1 if A is newer.
;;
;;     (version-compare "10.2" "4.9")     ; 1
;;     (version-compare "v1.2" "1.2.0")   ; 0
(define (version-compare a b)
  &public
  (compare-keys (key-of "version-compare" a) (key-of "version-compare" b)))

;; Return 1 if the version A is older than B.
(define (version<? a b)
  &public
  (if (older? "version<?" a b) 1))

;; Return 1 if the version A is older than B, or equal to it.
(define (version<=? a b)
  &public
  (not (newer? "version<=?" a b)))

;; Return 1 if the versions A and B are equal.
(define (version=? a b)
  &public
  (if (filter (key-of "version=?" a) (key-of "version=?" b)) 1))

;; Return 1 if the version A is newer than B, or equal to it.
(define (version>=? a b)
  &public
  (not (older? "version>=?" a b)))

;; Return 1 if the version A is newer than B.
(define (version>? a b)
  &public
  (if (newer? "version>?" a b) 1))

;; Return the vector VERSIONS from the oldest to the newest. Equal versions all stay, in the order
;; that they had.
;;
;;     (version-sort ["1.10" "1.9" "1.10-rc.1"])  ; ["1.9" "1.10-rc.1" "1.10"]
(define (version-sort versions)
  &public
  ;; `!!` sorts before all that a key can go on with, and is in no element of a vector.
  (define `keys
    (foreach (v versions)
      (.. (key-of "version-sort" (promote v)) "!!")))
  (define `ranks
    (addsuffix "!!:" (number-keys (indices versions))))

  (drop-words "%!!" (subst "!!:" "!! " (sort (join (join keys ranks) versions)))))

;; Return 1 if the version V meets REQUIREMENT, which is written as for Cargo: comparators with
;; commas between them, all of which must hold. Together they may have 1,000 numbers.
;;
;; | comparator | means |
;; | --- | --- |
;; | `>=1.2`, `>1.2`, `<2`, `<=2.1` | what it says, of the numbers given: `>1.2` starts at 1.3.0 |
;; | `=1.4`, `1.4.*` | any 1.4 |
;; | `~1.2.3` | from 1.2.3, below 1.3 |
;; | `^1.2`, `1.2` | from 1.2, below 2. The first number that is not 0 stays: `^0.3` is below 0.4. |
;; | `*` | any release |
;;
;; A pre-release matches only if a comparator names a pre-release with the same numbers.
;;
;;     (version-matches? ">=1.2, <2" "1.10.0")  ; 1
(define (version-matches? requirement v)
  &public
  (if (or (findstring "-" requirement) (findstring "-" v))
      (meets? (within-limit requirement) (read-version "version-matches?" v))
      (release-meets? requirement v)))

;; Return a program's own version in TEXT, which is its output for `--version`, or nil. That is the
;; first run of two or more numbers with dots between them, or a lone number after `version` or `)`.
;; It passes over a packager's text in brackets, a number in the program's name if a version
;; follows, and lines such as GCC's `Configured with`.
;;
;;     (find-version "cc-4.8 (Acme 2.1-14) 4.8.5")         ; "4.8.5"
;;     (find-version "openjdk version \"25\" 2025-09-16")  ; 25
(define (find-version text)
  &public
  (own-version text))
