;; Named tests, for `-q.scm` files. A check that fails says what it found, and the tests go on.
;;
;;     (require "test")
;;     (require "paths.scm" &private)
;;
;;     (test "a source becomes an object"
;;       (check-equal "main.o" (object-of "main.c"))
;;       (check (source? "main.c")))
;;
;; If any check has failed, the program ends with the status 1. `scam test` reports each test by
;; name, can run just some, and goes on with the next one even after a fatal error.

(require "parse")
(require "eval/write.scm")
(require "test/run.scm")

(define (quoted form)
  (PString 0 (form-text 3 form)))

;; `(test NAME BODY...)` runs BODY as the test that the string NAME describes, and gives nil. A
;; test cannot hold another.
(defmacro (test forms position)
  (if (word 2 forms)
      `(run-test ,(first forms) (lambda () ,@(rest forms)) (current-file-line))
      (PError position "expected (test NAME BODY...)")))

;; `(check-equal EXPECTED EXPR)` gives 1 if the value of EXPR is exactly EXPECTED. Otherwise it
;; prints its place, EXPR and both values, makes the test fail, and gives nil. For values of
;; several lines it adds a diff.
(defmacro (check-equal forms position)
  (if (filter 2 (words forms))
      `(compare ,@forms ,(quoted (nth 2 forms)) (current-file-line))
      (PError position "expected (check-equal EXPECTED EXPR)")))

;; `(check EXPR)` gives the value of EXPR. If that is nil, it prints its place and EXPR, and makes
;; the test fail.
(defmacro (check forms position)
  (if (filter 1 (words forms))
      `(or ,@forms (fail ,(quoted (first forms)) (current-file-line) "a true value" "nil"))
      (PError position "expected (check EXPR)")))
