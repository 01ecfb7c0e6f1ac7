;; Variables that all threads share.
;;
;;     (define-shared total 0)
;;     (define (count) (lock) (++ total) (unlock))
;;     (pexecute count count count)
;;     total   ; 3
;;
;; Each is a file beside those of the threads, so a use of one costs a few processes.

(require "core")
(require "parse")
(require "control/threads.scm")
(require "io/bash.scm")

;; A shared variable stands for a call of this, which `set` turns into one of the function after it.
(define (contents@ file)
  (bash-text (.. "cat " (quote-sh-arg file))))

;; The new value takes the place of the old all at once, so a reader never sees a part of it.
(define (contents@! file value ?result)
  (define `target (quote-sh-arg file))
  (define `draft (.. target ".$$"))
  (let ((problem (bash-status (.. (emitting value) " >" draft " && mv -f " draft " " target))))
    (if problem (error (.. "cannot assign a shared variable: " problem)) result)))

(define (new-file value)
  (let ((file (first (at-home (.. "mktemp $work/shared.XXXXXXXXXX | " encode-lines)))))
    (contents@! (or file (error "cannot make a file for a shared variable")) value file)))

;; `(define-shared NAME ?&public VALUE)` defines a variable that the running thread shares with
;; those that it starts from then on. `set`, `++` and their like assign it. One reading or one
;; assignment is never torn, but a change that depends on the old value needs the `lock` of
;; `thread`.
(defmacro (define-shared [name ...others] position)
  (define `(text-of form) (case form ((PSymbol _ text) text)))
  (define `flags (butlast others))
  (define `public? (and (not (rest flags)) (eq? (text-of (first flags)) "&public")))
  (define `file (PSymbol 0 (.. (text-of name) ".file")))

  (if (and (text-of name) others (or (not flags) public?))
      `(splice (define ,file (new-file ,(last others)))
               (define ,(PQQuote position name) ,@flags (contents@ ,file)))
      (PError position "expected (define-shared NAME ?&public VALUE)")))
