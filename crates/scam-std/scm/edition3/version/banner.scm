;; Finding a program's own version in its *banner*, which is what it prints for `--version`.
;;
;; The banner is made one word, with `!_` for each space and `!n` for each newline, and loses what
;; is about something else. Then its *clauses*, which end at commas and newlines, are searched in
;; turn. In those, `!v` starts a word that is *announced*: one that follows `version` or a `)`.

(require "../core/digits.scm")

(define `(run-together list)
  (subst " " "" list))

;; Return the encoded TEXT without the lines in which GCC, Apple's Clang and Java say how they were
;; set up. `shell` makes all lines one, so where there is no newline these end at a `version`.
(define (without-settings text)
  (define `cut
    (subst "Configured!_with" " !x" "COLLECT_" " !x" "Target:" " !x" "Reading!_specs" " !x"
           "Picked!_up" " !x"
           text))

  (run-together (patsubst "!x%" "" (if (findstring "!n" text)
                                       (subst "!n" " !n" cut)
                                       (subst "!_version!_" " !_version!_" cut)))))

;; Return the encoded TEXT with REPLACEMENT for each innermost pair of OPEN and CLOSE.
(define (replace-brackets open close replacement text)
  (run-together (patsubst (.. open "%" close) replacement
                          (subst open (.. " " open) close (.. close " ") text))))

;; Return the encoded TEXT with `!v` for what it has in round brackets, up to three deep, and
;; without what it has in square ones. A mark such as `(C)` announces nothing.
(define (without-brackets text)
  (define `(one-level text)
    (replace-brackets "(" ")" "!_!v!_" text))
  (define `unmarked
    (subst "(C)" "" "(c)" "" "(R)" "" "(r)" "" "(TM)" "" "(tm)" "" text))

  (one-level (one-level (one-level (replace-brackets "[" "]" "!_" unmarked)))))

;; Return the list of the clauses of the encoded TEXT.
(define (clauses-of text)
  ;; Neither a licence's version nor Perl's `version 36, subversion 0` is the program's.
  (define `announced
    (subst "GPL!_version" "" "License!_version" "" ",!_subversion" "subversion"
           ",!_version" "!_version" "version:" "version" "version=" "version!_"
           "!_version!_" "!_!v!_"
           (subst "!n" "!n!_" "\"" "!_" "'" "!_" "(" "!_" "[" "!_" ")" "!_!v!_" (.. "!_" text))))

  (subst "!n" " " "," " " announced))

;; Return the first run in WORD of two or more numbers with dots between them, or nil.
(define (dotted-numbers word)
  ;; Each digit becomes a word, and then joins a digit that is next to it or just beyond a dot.
  (define `pieces
    (subst 0 " 0 " 1 " 1 " 2 " 2 " 3 " 3 " 4 " 4 " 5 " 5 " 6 " 6 " 7 " 7 " 8 " 8 " 9 " 9 "
           "  " "" " . " "."
           word))

  (firstword (foreach (piece pieces)
               (and (suffix piece) (filter (addsuffix "%" digits) piece)))))

;; Return the one number that an announced WORD is, apart from a suffix such as `-win32`, or nil.
(define (lone-number word)
  (define `start
    (firstword (subst "-bit" "bit" "-Bit" "bit" "-" " " "+" " " ";" " " (patsubst "%." "%" word))))

  (foreach (number (patsubst "v%" "%" (subst "!v" "" start)))
    (if (not (non-digits number)) number)))

;; Return the version in WORD, or nil.
(define (version-in-word word)
  (or (and (filter "!v%" word) (lone-number word))
      (and (findstring "." word) (dotted-numbers word))))

;; Return true if the version in WORD is no part of a name.
(define (stands-alone? word)
  (filter "!v% 0% v0% V0%" (zero-digits word)))

;; Return the version in CLAUSE, or nil. Its first word may be the program's name, so a number in
;; that gives way if the next one stands alone: `gcc-4.8 (GCC) 4.8.5`, but `curl/8.5 zlib/1.3`.
(define (version-in-clause clause)
  (let ((list (subst "!v " "!v" (native-strip (subst "!_" " " clause)))))
    (let ((name (firstword list))
          (next (firstword (foreach (word (rest list))
                             (if (version-in-word word) word)))))
      (or (if (or (stands-alone? name) (not (stands-alone? next)))
              (version-in-word name))
          (version-in-word next)))))

;; Return the first version in the encoded TEXT that is not in brackets, or nil.
(define (first-version text)
  (firstword (foreach (clause (clauses-of (without-brackets text)))
               (if (findstring 0 (zero-digits clause))
                   (version-in-clause clause)))))

;; Return the program's own version in BANNER, or nil.
(define (own-version banner)
  &public
  (define `encoded
    (subst " " "!_" "Version" "version" "VERSION" "version"
           (native-strip (subst "!" " " "\n" "!n" banner))))

  (let ((text (without-settings encoded)))
    ;; Brackets that start with the version, as in `(v5.36.0)`, are not a packager's.
    (define `opened
      (subst "(v" "!_v" "[v" "!_v" text))

    (or (first-version text)
        (first-version opened))))
