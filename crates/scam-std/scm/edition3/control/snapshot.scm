;; The program's variables, functions among them, as a makefile that defines them again.

(require "core")
(require "../../runtime/base.scm")
(require "../core/long.scm")

;; The variables with which Make describes or steers itself. Each Make keeps its own.
(define make-variables &public
  (._. ".VARIABLES .FEATURES .INCLUDE_DIRS .LOADED .RECIPEPREFIX .SHELLSTATUS .DEFAULT_GOAL"
       "MAKEFLAGS GNUMAKEFLAGS MFLAGS MAKEOVERRIDES MAKELEVEL MAKEFILES MAKEFILE_LIST"
       "MAKE_VERSION MAKE_HOST MAKE_RESTARTS MAKE_TERMOUT MAKE_TERMERR"
       "-*-command-variables-*- -*-eval-flags-*-"))

(define `global-names &public
  (native-var ".VARIABLES"))

;;; Assigning

;; Make text that gives the variable named by the Make text NAME the recursive value TEXT. Unlike
;; `set-native-fn`, it leaves TEXT exactly as it is whenever a `define` can hold that.
(define (definition name text) &public
  (define `body (.. text "\n"))
  (.. "define " name "\n"
      (if (or (matching "define endef" (native-strip text)) (findstring "\\\n" body))
          (guard-definition body)
          body)
      "endef"))

(define `preamble
  "^control.hash := \\#\ndefine ^control.newline\n\n\nendef\n")

;; What must follow `:=` to assign exactly TEXT.
(define (quoted text)
  (.. "$()" (subst "$" "$$" "#" "$(^control.hash)" "\n" "$(^control.newline)" text) "$()\n"))

;; Lines that make NAME a simple variable that holds VALUE.
(define (simple-assignment name value) &public
  (.. "^control.name := " (quoted name) "$(^control.name) := " (quoted value)))

;; A file loses the carriage return before a newline, and an `eval` does not.
(define (recursive-assignment name text)
  (.. "^control.name := " (quoted name)
      "^control.text := " (quoted (definition "$(^control.name)" text))
      "$(eval $(^control.text))\n"))

;;; Choosing

;; The arguments and loop variables of the functions here, and the variables of the makefile.
(define `own-names
  "0 1 2 3 4 5 6 7 8 9 ;% ^control.name ^control.text ^control.hash ^control.newline")

(define `(recursive? name)
  (filter "recursive" (native-flavor name)))

(define `(bound? name)
  (filter "automatic" (native-origin name)))

;; The variables that `foreach` or a recipe has bound around this call. Make does not list them, so
;; try every letter, and every name that CODE or a function mentions.
(define (bound-names code)
  (define `all-code
    (._. code (foreach (name global-names) (if (recursive? name) (native-value name)))))
  (define `letters
    (._. "a b c d e f g h i j k l m n o p q r s t u v w x y z _ @ < ^ * ? + |"
         "A B C D E F G H I J K L M N O P Q R S T U V W X Y Z"))
  (define `mentioned
    (strip (subst "$" " " "(" " " ")" " " "," " " all-code)))

  (foreach (name (sort (._. letters mentioned)))
    (if (and (bound? name) (not (recursive? name))) name)))

;; The environment reaches a child by itself, and a Make has its own `$(@D)` and the like.
(define `(copied? name)
  (filter-out "undefined% environment% automaticrecursive"
              (subst " " "" (.. (native-origin name) (native-flavor name)))))

;; Gives a makefile that defines the variables as they are now, for a Make that will run CODE.
(define (snapshot code) &public
  (.. preamble
      (foreach (name (._. global-names (bound-names code)))
        (cond ((or (filter (._. make-variables own-names) name) (not (copied? name))) nil)
              ((recursive? name) (recursive-assignment name (native-value name)))
              (else (simple-assignment name (native-value name)))))))
