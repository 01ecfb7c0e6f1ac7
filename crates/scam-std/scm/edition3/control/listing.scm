;; Takes over the assignments of a child Make, from the listing that `make -p` prints as it ends.
;;
;; That listing is the one thing that Make still does after a fatal error. Each entry is a header,
;; which says where the variable was last assigned, and then the assignment:
;;
;;     # makefile (from '/tmp/scam.7.run', line 4)
;;     'count := 2
;;
;; Values are printed raw, so one may hold a line that looks like a header. A header counts only if
;; it names a file that the child has read, or is followed by one of the child's *landmarks*: the
;; entries of the variables that come from no file.
;;
;; All the text here is encoded as a word, with `!8` for `%` so that it can be a pattern.

(require "core")
(require "../core/long.scm")
(require "snapshot.scm")

(define `(encode text)
  (subst "%" "!8" [text]))

(define `(decode word)
  (promote (subst "!8" "%" word)))

;;; In the child

;; Patterns for the entry of the variable NAME, without its header. They hold its value too, where
;; that is sure to stay the same and to be shown as it is.
(define (landmark name)
  (define `value (native-value name))
  (if (and (filter "environment-recursive" (.. (native-origin name) "-" (native-flavor name)))
           (eq? value (firstword (native-strip (subst "\\" " " value))))
           (not (filter make-variables name)))
      (.. (encode (.. name " = " value)) "%")
      (._. (.. (encode (.. name " ")) "%")
           (.. (encode (.. "define " name "\n")) "%"))))

;; Gives the landmarks of the running Make.
(define (landmarks) &public
  (foreach (name (._. make-variables global-names))
    (if (or (filter make-variables name) (filter-out "file" (native-origin name)))
        (landmark name))))

;;; In the parent

(define `(header entry)
  (firstword (subst "!2" " " entry)))

;; ENTRY without its first line. No entry holds `!|`.
(define (below-header entry)
  (subst (.. "!|" (header entry) "!2") "" (.. "!|" entry)))

;; The file that the header of ENTRY names, if any. Make 3.81 opens a quotation with a backquote.
(define (file-of entry)
  (word 2 (subst "!0(from!0`" " " "!0(from!0'" " " "',!0line!0" " " (header entry))))

;; The part of LISTING that is about global variables, cut before each line that starts with `# `.
(define (pieces listing)
  (define `ending "!2#!0variable!0set!0hash-table!0stats:!2")
  (define `sections
    (butlast (subst "!2#!0Pattern-specific!0Variable!0Values!2" " !|" listing)))
  (define `variables
    (subst " !|" "!2#!0Pattern-specific!0Variable!0Values!2" sections))

  (subst "!2#!0" " " (subst " " ending (butlast (subst ending " " variables)))))

;; The files that the child has read since STATE-FILE, with `!0` around each.
(define (files-since pieces state-file)
  (foreach (piece pieces)
    (if (and (findstring "!2MAKEFILE_LIST!0:=" piece) (findstring state-file piece))
        (.. (lastword (subst state-file " " piece)) "!0"))))

(define `fileless-headers
  "makefile environment default automatic %override'!0directive")

;; The entries of LISTING for what the child assigned after it had read STATE-FILE. A piece that
;; only continues a value is joined to the one before it.
(define (new-entries listing state-file landmarks)
  (let ((all (pieces listing)))
    (let ((files (files-since all state-file)))
      (define `(marked piece)
        (cond ((findstring (.. state-file "',") piece) "-")
              ((file-of piece)
               (if (findstring (.. "!0" (file-of piece) "!0") files) piece (.. "!|" piece)))
              ((and (filter fileless-headers (header piece))
                    (filter landmarks (below-header piece)))
               "-")
              (else (.. "!|" piece))))

      (not-matching "-% !|%" (subst " !|" "!2#!0" (foreach (piece all) (marked piece)))))))

;; Make shows a value that is all white space as a call, and doubles the `$` of any other simple
;; one.
(define (value-of shown simple?)
  (define `blanks (filtersub "$(subst!0,,%)" "%" shown))
  (cond ((and blanks (not (native-strip (decode blanks)))) (decode blanks))
        (simple? (subst "$$" "$" (decode shown)))
        (else (decode shown))))

(define (assign name value simple? excluded)
  (cond ((filter excluded [name]) nil)
        (simple? (set-native name value))
        (else (native-eval (definition "$1" value)))))

;; Carries out TEXT, which is `NAME := VALUE`, `NAME = VALUE` or a `define`.
(define (carry-out text excluded)
  (if (and (filter "define!0%!2endef" text) (not (findstring "=!0" (header text))))
      (assign (decode (patsubst "define!0%" "%" (header text)))
              (decode (patsubst "%!2endef" "%" (below-header text)))
              nil excluded)
      (foreach (name (firstword (subst "!0:=!0" " " "!0=!0" " " text)))
        (define `(after operator)
          (subst (.. "!|" name operator) "" (.. "!|" text)))
        (define `simple?
          (not (findstring "!|" (after "!0:=!0"))))

        (assign (decode name) (value-of (after (if simple? "!0:=!0" "!0=!0")) simple?)
                simple? excluded))))

;; Repeats the assignments that a child made after it had read STATE-FILE. ASSIGNMENTS is
;; `[LISTING LANDMARKS]`.
(define (adopt-variables assignments state-file) &public
  (define `listing (subst "%" "!8" (word 1 assignments)))
  (foreach (entry (new-entries listing (encode state-file) (nth 2 assignments)))
    (carry-out (below-header entry) make-variables)))

;; Gives the default goal of the child whose ASSIGNMENTS these are.
(define (listed-goal assignments) &public
  (define `after (word 2 (subst ["\n.DEFAULT_GOAL := "] " " (word 1 assignments))))
  (subst "$$" "$" (promote (header (.. "!." after)))))
