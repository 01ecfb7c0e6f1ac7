;; Takes over the rules of a child Make, from the listing that `make -p` prints as it ends.
;;
;; After the global variables it has sections of *paragraphs*, one for each pattern or target:
;;
;;     # makefile (from '/tmp/scam.7.run', line 4)
;;     app: CFLAGS := -O2
;;     app: main.o | out
;;     #  recipe to execute (from '/tmp/scam.7.run', line 4):
;;             cc -o $@ $^
;;
;; Names are printed raw, and have to be escaped again. A paragraph here is a vector of lines.

(require "core")
(require "../core/long.scm")

;; The paragraphs between the lines that start with START and END in the encoded LISTING.
(define (section listing start end)
  (define `(cut heading text) (subst (.. "!2" [heading]) " " text))
  (define `text (firstword (cut end (.. "!2" (word 2 (cut start listing))))))
  (foreach (paragraph (subst "!2!2" " " text))
    [(subst "!2" " " paragraph)]))

(define (escaped text)
  (subst "$" "$$" "#" "\\#" text))

(define `(starting prefix) (.. [prefix] "%"))

;;; The parts of a paragraph

;; Gives `[HEAD RECIPE]`. Make 3.81 says "commands".
(define (head-and-recipe lines)
  (let ((heading (firstword (matching (._. (starting "#  recipe to ") (starting "#  commands to "))
                                      lines))))
    (if heading
        (let ((n (index-of lines (promote heading))))
          [(wordlist 1 n lines) (rest (nth-rest n lines))])
        [lines])))

;; HEAD with `!v` in the place of the header of each variable, or `!o` for one with `override`.
(define (marked-variables head)
  (subst "!v " "!v" "!o " "!o"
         (foreach (line head)
           (cond ((filter (starting "# makefile") line) "!v")
                 ((filter (._. (starting "# 'override'") (starting "# `override'")) line) "!o")
                 (else line)))))

;; The line that assigns for TARGET what the marked line VARIABLE shows. A simple value has its `$`
;; doubled already.
(define (variable-line variable shown-target target)
  (define `text
    (subst (.. "!|" [shown-target] ":!0") "" "!|#!0" "" (.. "!|" (subst "!v" "" "!o" "" variable))))
  (.. target ": " (if (filter "!o%" variable) "override ") (subst "#" "\\#" (promote text)) "\n"))

;; What stands between the target SHOWN and its prerequisites, if it came from a static pattern.
(define (static-pattern head shown)
  (define `stems (filtersub (.. ["#  Implicit/static pattern stem: "] "%'") "%" head))
  (concat-for (stem (patsubst "'%" "%" (patsubst "`%" "%" stems)))
    (let (([before ...after] (split stem shown)))
      (.. " " (escaped (.. before "%" (concat-vec after stem))) ":"))))

;; The Make text for the paragraph LINES. Unless PATTERN? is true, it is about one file.
(define (paragraph-text lines pattern?)
  (let (([plain-head recipe] (head-and-recipe lines)))
    (let ((head (marked-variables plain-head)))
      (foreach (rule (lastword (filter-out "#% !v% !o%" head)))
        (let (([left ...right] (split ": " (.. (promote rule) " ")))
              (group (promote (filtersub (starting "#  Also makes: ") "%" head))))
          (let ((shown (promote (patsubst "%!0" "%" (patsubst "%:" "%" [left])))))
            (define `target
              (if pattern?
                  (escaped shown)
                  (subst " " "\\ " ":" "\\:" "%" "\\%" (escaped shown))))
            (define `rule-text
              (.. (if group (.. (escaped group) " &") target)
                  (if (filter "%:" [left]) "::" ":") (static-pattern head shown) " "
                  (escaped (concat-vec right ": ")) "\n"
                  (concat-for (line recipe "") (.. line "\n"))))

            (.. (foreach (variable (filter "!v% !o%" head) "")
                  (variable-line variable shown target))
                ;; Each target of a group has a paragraph, and a pattern's variables have a ` :`.
                (if (not (or (filter ["# Not a target:"] head)
                             (filter "%!0:" rule)
                             (filter-out [shown] (firstword group))))
                    rule-text))))))))

;;; The whole

;; Gives the `vpath` directives, and then each paragraph, to Make.
(define (read-sections listing)
  (define `(read-all start end pattern?)
    (for (lines (section listing start end))
      (native-eval (paragraph-text lines pattern?))))

  (for (line (filter (starting "vpath ") (promote (section listing "# VPATH Search" "# strcache"))))
    (native-eval (escaped line)))
  (read-all "# Patterns" "# Directories" 1)
  (read-all "# Implicit Rules" "# Files" 1)
  (read-all "# Files" "# files hash-table stats" nil))

;; Defines the rules, and the variables of targets and patterns, that the encoded LISTING shows.
(define (adopt-rules listing) &public
  (if listing
      (read-sections
       (.. "x!2#!0Patterns"
           (lastword (subst ["\n# Pattern-specific Variable Values"] " " listing))))))
