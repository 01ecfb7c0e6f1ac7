;; Four ways to define the same rules. STEMS are plain names.

(require "rule")

(declare CC &native)
(declare CFLAGS &native)

(define `compiler (._. CC CFLAGS "-MMD -MP -c -o"))
(define `(object stem) (.. "out/" stem ".o"))
(define `(source stem) (.. "src/" stem ".c"))
(define `(options stem) {depfile: (.. "out/" stem ".d")})

(define (by-pattern stems)
  &public
  (pattern-rule stems (object "<stem>") (source "<stem>")
                [(._. compiler (object "<stem>") (source "<stem>"))] (options "<stem>")))

(define (by-rule stems)
  &public
  (foreach (stem stems)
    (rule (object stem) (source stem) [(._. compiler (object stem) (source stem))] (options stem))))

(define (by-command stems)
  &public
  (foreach (stem stems)
    (rule (object stem) (source stem) [(._. compiler (command (object stem) (source stem)))]
          (options stem))))

(define (by-late-rule stems)
  &public
  (foreach (stem stems)
    (late-rule (object stem) (source stem) (lambda (made found) [(._. compiler made found)])
               (options stem))))
