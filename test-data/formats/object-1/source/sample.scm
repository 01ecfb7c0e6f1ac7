;; The source of ../sample.min. It uses every kind of expression, builtin and export that an
;; object can hold.

(require "core")

(declare SAMPLE_FLAG &global)

(define greeting "hello")

(define hidden &private "private")

(define `answer 42)

(define `(where)
  (current-file-line))

(define `(twice x)
  (concat x x))

(define (bracket x)
  &inline
  (concat "[" x "]"))

(defmacro (swap form)
  `(concat ,(nth 4 form) ,(nth 3 form)))

(define (adder prefix)
  (lambda (x) (concat prefix x)))

(define (arguments)
  *args*)

(define (expressions)
  (set greeting (concat greeting "!"))
  (let ((f (adder "$, "))
        (v ["a b" "c"]))
    (print (f "x") (f "y") " " greeting " " SAMPLE_FLAG))
  (print (for item ["a b" "c"] (concat item item)))
  (print (foreach w "1 2" (concat w (value "w"))))
  (print (apply bracket ["text"]) "|" (arguments 1 "2 3"))
  (print (global-name greeting) " " (local-to-global "name") " " (reverse [1 2 3]))
  (print (current-file-line)))

(define (builtins path)
  (eval "sample-variable := set")
  (info (concat (abspath "/a/../b") " " (basename path) " " (dir path) " " (notdir path)))
  (print (suffix path) " " (realpath "/.") " " (wildcard "/") " " (shell "echo ran"))
  (print (addprefix "<" path) " " (addsuffix ">" path) " " (join "a b" path))
  (print (and path "and") " " (or path "or") " " (if path "then" "else"))
  (print (filter "%.c" path) " " (filter-out "%.h" (concat path " e.h")) " " (findstring "/f" path))
  (print (flavor "sample-variable") " " (origin "sample-variable") " " (value "sample-variable"))
  (print (patsubst "%.c" "%.o" path) " " (subst "/" "-" path) " " (.foreach "x" path "each"))
  (let ((list (concat " z  " path " a ")))
    (print (firstword list) " " (lastword list) " " (word 2 list) " " (wordlist 2 3 list))
    (print (sort list) "|" (strip list) "|" (words list))
    (print [list] "|" (call "bracket" path)))
  (if (not path)
      (begin
        (warning "no path")
        (error "no path"))))
