;; Reading a form from a port.

(require "core")
(require "../eval/plain.scm")
(require "../io/buffer.scm")
(require "../port/read.scm" &private)
(require "../port/state.scm")
(require "../port/window.scm")

(define `(take) (from-characters (take-character)))

(define (skip-blanks)
  (skip-white-space)
  (when (next-in? ";")
    (read-line)
    (skip-blanks)))

;; The buffer of the text of the form that is being read.
(define `form-buffer "^scheme.form")

(define (keep-text text)
  (buffer-add form-buffer [text]))

;; Takes the rest of a string literal, after its opening quote.
(define (keep-literal)
  (keep-text (take-run "\" \\" nil))
  (cond ((next-in? "\\") (keep-text (.. (take) (take))) (keep-literal))
        (else (keep-text (take)))))

;; Takes the rest of a form. OPEN has a word for each open bracket.
(define (keep-form open)
  (define `(go-on text still-open)
    (begin (keep-text text) (keep-form still-open)))
  (define `(end-with text still-open)
    (if still-open (go-on (.. text " ") still-open) (keep-text text)))

  (skip-blanks)
  (cond ((not window) nil)
        ((next-in? "( [ {") (go-on (take) (._. "x" open)))
        ((next-in? "' ` :") (go-on (take) open))
        ((next-in? ",") (go-on (.. (take) (take-one-of "@") (if (next-in? white-space) " ")) open))
        ((next-in? ") ] }") (end-with (take) (strip (rest open))))
        ((next-in? "\"") (keep-text (take)) (keep-literal) (end-with nil open))
        (else (end-with (take-run (._. white-space "( ) [ ] { } ' ` , : ; \"") nil) open))))

(define (take-form-text)
  (keep-form nil)
  (concat-vec (buffer-take form-buffer)))

(define (read-next-form)
  (skip-blanks)
  (reading (first (plain-forms 3 (take-form-text)))))

;; Reads the next form from PORT, or else from the current input port, and no more than that form.
;; Gives what quoting it in edition 3 would give, or nil at the end of the input. It is a fatal
;; error if the text does not parse.
(define (read ?port) &public
  (case (checked-port (or port input))
    ((InputPort _ _) (let-global ((input (or port input))) (read-next-form)))
    (else (error (.. "read: the port of " (name-of port) " is for writing")))))
