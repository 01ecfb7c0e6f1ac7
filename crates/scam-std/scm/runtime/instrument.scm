;; What the tracers of both editions share: finding functions, putting a stub in the place of
;; one, counting calls, and spelling trace lines.
;;
;; Every executable carries this code, so it is small, and its names are short.
;;
;; A stub binds `t-id` and then runs its edition's *runner* in the frame of the traced call. The
;; function's text, which the runner runs in that frame too, so sees the `$0` and the arguments
;; that it always did. A runner must not put `t-body` inside a `let`, which has its own frame.

(require "base.scm")

;; The identity of the stub that is running: `^` and a number.
(declare t-id)

;; The variable that holds one FIELD of the stub ID: the function's [n]ame, its original [t]ext,
;; or the [m]ode.
(define `(t-field field id)
  (.. "^t" field "." id))

;; The identity of the stub that stands for the function NAME. If there is none, a word that has
;; no fields.
(define `(t-id-of name)
  (word 3 (native-value name)))

(define `t-variables
  (native-value ".VARIABLES"))

;; The native name of the function whose stub is running.
(define `t-name &public
  (native-var (t-field "n" t-id)))

;; The mode of the stub that is running.
(define `t-mode &public
  (native-var (t-field "m" t-id)))

;; The mode in which the function NAME is traced, or nil.
(define `(t-mode-of name) &public
  (native-value (t-field "m" (t-id-of name))))

;; Runs the traced function's own text in the current frame.
(define `t-body &public
  (native-call "if" nil nil (native-var (t-field "t" t-id))))

(define (t-argv ...args)
  args)

;; The vector of the current frame's arguments.
(define `t-args &public
  (native-var (native-name t-argv)))

;; The text of the function NAME, as it is without its stub.
(define (t-text name) &public
  (native-value (if (t-mode-of name) (t-field "t" (t-id-of name)) name)))

;; The names of the function variables that match PATTERN, sorted. Only its exact name matches a
;; variable of Make, the runtime or the library.
(define (t-find pattern) &public
  (sort (foreach (name (filter-out (if (findstring "%" pattern) "^% MAKEFLAGS SHELL ' \" ` & [ ]")
                                   (filter pattern t-variables)))
          (if (filter "filerecursive" (.. (native-origin name) (native-flavor name)))
              name))))

;; Replaces the function NAME, or its stub, with a stub that runs the function named RUNNER.
;; Each stub has variables of its own, so a copy that `memoize` took goes on working. The number
;; of variables only grows, which makes it a fresh identity.
(define (t-stub name mode runner) &public
  (foreach (id (.. "^" (words t-variables)))
    (set-native (t-field "t" id) (t-text name))
    (set-native (t-field "n" id) name)
    (set-native (t-field "m" id) mode)
    (native-eval (.. "$1 = $(foreach " (native-name t-id) ", " id
                     " ,$(call if,,,$(value " runner ")))"))))

;;; Repeating

;; A list of N words, made by doubling SEED.
(define (t-fill n seed)
  (wordlist 1 n (if (word n seed) seed (t-fill n (._. seed seed)))))

;; One word for each run that the mode `xN` asks for. A bad N is fatal.
(define `(t-runs n) &public
  (t-fill (or n 11) 1))

;; Runs the traced function N times, and gives the first result. The variable named BUSY is set
;; meanwhile, and a call that finds it set runs once.
(define `(t-repeat n busy) &public
  (if (native-value busy)
      t-body
      (.. (set-native busy 1)
          t-body
          (if (foreach (_ (rest (t-runs n))) t-body) nil)
          (set-native busy nil))))

;;; Counting
;;
;; A count is eight decimal digits, each written as that many `i`s, with `/` between them.

(define `(t-counter name) &public
  (.. "^tc." name))

;; The names that have a counter.
(define `t-counted &public
  (patsubst (t-counter "%") "%" (filter (t-counter "%") t-variables)))

;; Adds STEP, which is `i` or nil, to the count of NAME, and moves each carry on by one place.
(define (t-add name step) &public
  (set-native (t-counter name)
              (subst "/iiiiiiiiii" "i/" (.. (or (native-value (t-counter name)) "///////") step))))

;; The digits of COUNT, which has no carry pending.
(define `(t-decimal count)
  (subst " " "" (foreach (digit (subst "/" " /" (.. "/" count)))
                  (words (subst "/" "" "i" "i " digit)))))

;; A word `00000012:NAME` for each of NAMES whose count is not zero, in rising order.
(define `(t-counts names) &public
  (filter-out "00000000:%"
              (sort (foreach (name names)
                      (foreach (_ "1 2 3 4 5 6 7") (t-add name nil))
                      (.. (t-decimal (native-var (t-counter name))) ":" name)))))

;; A word of `t-counts` after one space, with spaces for its leading zeros and SEPARATOR for `:`.
(define `(t-count-text count separator) &public
  (subst " 0000" "     " " 00" "   " " 0" "  " ":" separator (.. " " count)))

;;; Trace lines

;; Each element of VALUES in double quotes, after a space.
(define (t-show values)
  (promote (subst " " "" (patsubst "%" "!0\"%\"" (subst "\\" "\\\\" "\"" "\\\"" values)))))

(define `(t-entry-line name args) &public
  (.. "--> (" name (t-show args) ")"))

(define `(t-exit-line name result) &public
  (.. "<-- " name ":" (t-show [result])))
