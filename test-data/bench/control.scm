;; `control.scm JOB COUNT` does one small job COUNT times, for `cargo xtask bench control`.

(require "core")
(require "control")
(require "eval")
(require "match")
(require "port")
(require "thread")

(define (work) "done")
(define (fail) (error "failed"))
(define (call function) (function))

(define (help line)
  (match line (regex "^([a-zA-Z_-]+):.*?## (.*)$" _ target text) [target text]))

(define (without-processes n)
  (try fail identity)
  (eval-string (.. "(+ 1 " n ")"))
  (display (time n))
  (lock)
  (unlock))

(define (main [job count])
  (define `(job? name) (filter name job))
  (define `rounds (urange 1 count))

  (cond ((job? "call") (foreach (_ rounds) (call work)))
        ((job? "try") (foreach (_ rounds) (try work identity)))
        ((job? "catch") (foreach (_ rounds) (try fail identity)))
        ((job? "eval-new") (foreach (n rounds) (eval-string (.. "(+ 1 " n ")"))))
        ((job? "eval-same") (foreach (_ rounds) (eval-string "(+ 1 2)")))
        ((job? "regex") (foreach (n rounds) (help (.. "check: build ## Run the " n " tests"))))
        ((job? "regex-miss") (foreach (n rounds) (help (.. "\t$(CC) -o $@ part" n ".c"))))
        (else (foreach (n rounds) (without-processes n))))
  nil)
