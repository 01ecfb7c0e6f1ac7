;; Reading a form from a port.

(require "core")
(require "../eval/plain.scm")
(require "../port/read.scm" &private)
(require "../port/state.scm")
(require "../port/window.scm")

(define `(take) (from-characters (take-character)))

(define (skip-blanks)
  (skip-white-space)
  (when (next-in? ";")
    (read-line)
    (skip-blanks)))

;; Takes the rest of a string literal, of which TEXT has been taken.
(define (take-literal text)
  (let ((run (take-run "\" \\" nil)))
    (if (next-in? "\\")
        (take-literal (.. text run (take) (take)))
        (.. text run (take)))))

;; Takes the rest of a form, of which TEXT has been taken. OPEN has a word for each open bracket.
(define (take-form text open)
  (define `(end-of part still-open)
    (if still-open (take-form (.. text part " ") still-open) (.. text part)))

  (skip-blanks)
  (cond ((not window) text)
        ((next-in? "( [ {") (take-form (.. text (take)) (._. "x" open)))
        ((next-in? "' ` :") (take-form (.. text (take)) open))
        ((next-in? ",")
         (take-form (.. text (take) (take-one-of "@") (if (next-in? white-space) " ")) open))
        ((next-in? ") ] }") (end-of (take) (strip (rest open))))
        ((next-in? "\"") (end-of (take-literal (take)) open))
        (else (end-of (take-run (._. white-space "( ) [ ] { } ' ` , : ; \"") nil) open))))

(define (read-next-form)
  (skip-blanks)
  (reading (first (plain-forms 3 (take-form nil nil)))))

;; Reads the next form from PORT, or else from the current input port, and no more than that form.
;; Gives what quoting it in edition 3 would give, or nil at the end of the input. It is a fatal
;; error if the text does not parse.
(define (read ?port) &public
  (case (checked-port (or port input))
    ((InputPort _ _) (let-global ((input (or port input))) (read-next-form)))
    (else (error (.. "read: the port of " (name-of port) " is for writing")))))
