;; What the tracers of both editions share: finding functions, putting a stub in the place of
;; one, counting calls, and spelling trace lines.
;;
;; A stub binds `t-id` and then runs its edition's *runner* in the frame of the traced call. The
;; runner runs the function's text in that frame too, so the text sees the `$0` and the arguments
;; that it always did. A runner must not put `t-body` inside a `let`, which has its own frame.

(require "base.scm")
(require "undo.scm")

(define `t-variables &public
  (native-var ".VARIABLES"))

;; The Make name NAME without the `[MODULE]` that a private global has at its end.
(define `(t-source name) &public
  (firstword (subst "[" " " name)))

;; PATTERNS, and the names of the private globals that would match one but for their `[MODULE]`.
(define (t-widen patterns) &public
  (._. patterns
       (foreach (name (filter "%]" t-variables))
         (if (filter patterns (t-source name)) name))))

;; The names of the function variables that match PATTERN, sorted. Only its exact name matches a
;; variable of Make, the runtime or the library.
(define (t-find pattern) &public
  (sort (foreach (name (filter-out (if (findstring "%" pattern) "^% ' MAKEFLAGS SHELL .SHELLFLAGS")
                                   (filter (t-widen pattern) t-variables)))
          (if (filter "filer%" (.. (native-origin name) (native-flavor name)))
              name))))

;;; Stubs

;; The identity of the stub that is running: `^` and a number.
(declare t-id)

;; The variables of the stub ID: the name of its function, that function's text, and the mode.
(define `(t-name-variable id) &public (.. "^n^" id))
(define `(t-text-variable id) &public (.. "^t^" id))
(define `(t-mode-variable id) &public (.. "^m^" id))

;; The identity of the stub that stands for the function NAME. If there is none, some other word.
(define `(t-id-of name) &public
  (word 3 (native-value name)))

(define `(t-stub? name) &public
  (native-value (t-name-variable (t-id-of name))))

;; Gives the identity of the stub for the function NAME, after putting one that runs RUNNER in its
;; place if need be. Each stub has variables of its own, so a copy that `memoize` took goes on
;; working. The number of variables only grows, which makes it a fresh identity.
(define `(t-stub name runner) &public
  (if (t-stub? name)
      (t-id-of name)
      (foreach (id (.. "^" (words t-variables)))
        (.. (set-native (t-text-variable id) (native-value name))
            (set-native (t-name-variable id) name)
            (native-eval (.. "$(" (t-name-variable id) ") = $(foreach " (native-name t-id) ", " id
                             " ,$(call if,,,$(value " runner ")))"))
            id))))

;; What a runner knows of the call.
(define `t-name &public (native-var (t-name-variable t-id)))
(define `t-mode &public (native-var (t-mode-variable t-id)))

;; The vector of the call's arguments, which may end in nils.
(define `t-args &public
  (._. (foreach (n "1 2 3 4 5 6 7 8") [(native-var n)]) (native-var 9)))

;; Runs the traced function's own text.
(define `t-body &public
  (native-call "if" nil nil (native-var (t-text-variable t-id))))

;;; Repeating

;; A list of N words, made by doubling SEED. A bad N is fatal.
(define (t-fill n seed) &public
  (wordlist 1 n (if (word n seed) seed (t-fill n (._. seed seed)))))

;; Runs the traced function, and gives its result. If the word MODE is `xN` and not nil, runs it N
;; times; the variable named BUSY is set meanwhile, and a call that finds it set runs once.
(define `(t-repeat mode busy) &public
  (if (if (native-value busy) nil mode)
      (.. (protect busy)
          (set-native busy 1)
          t-body
          (if (foreach (_ (rest (t-fill (or (subst "x" "" mode) 11) 1))) t-body) nil)
          (set-native busy nil)
          (unprotect))
      t-body))

;;; Counting
;;
;; A count is eight decimal digits, each written as `/` and that many `i`s.

(define `(t-counter name) &public
  (.. "^c^" name))

;; Adds STEP, which is `i` or nil, to the count of NAME, and moves each carry on by one place.
(define (t-add name step) &public
  (set-native (t-counter name)
              (subst "/iiiiiiiiii" "i/" (.. (or (native-value (t-counter name)) "////////") step))))

;; The word `00000012:NAME`, if that is the count of NAME. Such words sort by count.
(define `(t-count name) &public
  (subst " " ""
         (.. (foreach (_ "1 2 3 4 5 6 7 8") (t-add name nil))
             (foreach (digit (subst "/" " /" (native-var (t-counter name))))
               (words (subst "/" "" "i" "i " digit)))
             ":" name)))

;; Prints a line for each of COUNTS, words of `t-count`, that is not zero. It is LABEL, a space, the
;; count in 8 columns, SEPARATOR and the name.
(define `(t-print-counts counts label separator) &public
  (foreach (count (filter-out "00000000:%" counts))
    (print label (subst " 0000" "     " " 00" "   " " 0" "  " ":" separator (.. " " count)))))

;;; Trace lines

;; Each element of VALUES in double quotes, after a space, up to the last that is not nil. A nil
;; is glued to the element after it, so those at the end become one word that can be dropped.
(define (t-show values)
  (define `glued (subst "\\" "\\\\" "\"" "\\\"" "!. " "\"!0\"" (.. values " ")))
  (promote (subst " " "" (patsubst "%" "!0\"%\"" (filter-out "%0\"" glued)))))

;; Calling by name keeps the optimiser from making copies.
(define `(t-shown values)
  (native-call (native-name t-show) values))

(define `(t-entry-line name args) &public
  (.. "--> (" name (t-shown args) ")"))

(define `(t-exit-line name result) &public
  (.. "<-- " name ":" (or (t-shown [result]) " \"\"")))
