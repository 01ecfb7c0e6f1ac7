;; Reading from the current input port. Each function gives nil at the end of the input.

(require "core")
(require "math")
(require "../core/digits.scm")
(require "../io/buffer.scm")
(require "state.scm")
(require "window.scm")

(define `white-space
  [" " "\t" "\n" "\x0d" "\x0b" "\x0c"])

(define `eof-flag
  (.. (place-of input) ".eof"))

;; The value of BODY, unless there is nothing to read.
(define `(reading body)
  (if window body (set-native eof-flag 1)))

(define `(next-in? group)
  (filter group (firstword window)))

;; Takes the next character if it is in GROUP, and gives it.
(define (take-one-of group)
  (if (next-in? group) (take-character)))

(define (skip-white-space)
  (when (next-in? white-space)
    (take-character)
    (if (next-in? white-space) (take-run white-space 1))))

(define `(reading-after-space body)
  (begin (skip-white-space) (reading body)))

;; Gives 1 if the last read from the current input port found nothing left, and otherwise nil. It
;; does not tell whether the next one will.
(define (eof?) &public
  (checked-port input)
  (native-value eof-flag))

;; Makes the first character of TEXT the next to be read, and gives nil.
(define (push-back text) &public
  (checked-port input)
  (when text
    (set-native eof-flag nil)
    (put-back (firstword (to-characters text)))))

;;; Text

;; Reads one character, even if it is white space.
(define (read-raw-char) &public
  (reading (from-characters (take-character))))

;; Skips white space, and reads one character.
(define (read-char) &public
  (skip-white-space)
  (read-raw-char))

;; Skips white space, and reads up to the next white space.
(define (read-token) &public
  (or (take-whole-token)
      (reading-after-space (take-run white-space nil))))

;; Reads the rest of the line, and gives it without its newline. `eof?` tells an empty line from the
;; end of the input.
(define (read-line) &public
  (reading (let ((line (take-run ["\n"] nil)))
             (take-character)
             line)))

;; Reads up to the first character that is in the string STOPS, and leaves that one unread.
(define (read-until stops) &public
  (reading (take-run (sort (to-characters stops)) nil)))

;; Reads up to the first character that is not in the string ALLOWED, and leaves that one unread.
(define (read-while allowed) &public
  (reading (take-run (sort (to-characters allowed)) 1)))

;; Waits for a line of standard input, whatever the current input port is, and gives nil.
(define (pause) &public
  (let-global ((input stdin))
    (read-line)
    nil))

;;; Numbers and strings

;; Fails, for WANTED should have come next, after the text TAKEN.
(define (unexpected wanted ?taken)
  (let ((found (.. taken (take-run white-space nil))))
    (error (.. "expected " wanted " in " (name-of input) ", but found " (format found)))))

(define `(take-digits)
  (take-run digits 1))

;; Skips white space, and reads an integer: digits, perhaps after a sign. It is a fatal error if
;; something else comes next.
(define (read-int) &public
  (reading-after-space
   (let ((sign (take-one-of "+ -"))
         (magnitude (take-digits)))
     (cond ((not magnitude) (unexpected "an integer" sign))
           ((trim-zeros magnitude) (.. (filter "-" sign) (trim-zeros magnitude)))
           (else 0)))))

;; An `e` that no digits follow is not part of the number.
(define (take-exponent)
  (foreach (letter (take-one-of "e E"))
    (let ((sign (take-one-of "+ -")))
      (if (next-in? digits)
          (.. letter sign (take-digits))
          (put-back (._. letter sign))))))

;; Skips white space, and reads a number as C writes it in decimal, such as `7`, `-.5` or `3.e+8`.
;; Gives it in the canonical form of `math`. It is a fatal error if something else comes next.
(define (read-real) &public
  (reading-after-space
   (let ((sign (take-one-of "+ -"))
         (whole (take-digits))
         (point (take-one-of "."))
         (fraction (take-digits)))
     (if (or whole fraction)
         (* (.. (filter "-" sign) 0 whole "." fraction 0 (take-exponent)) 1)
         (unexpected "a number" (.. sign point))))))

(define `string-buffer "^port.string")

(define (take-string-contents)
  (buffer-add string-buffer [(take-run "\" \\" nil)])
  (cond ((take-one-of "\"") (concat-vec (buffer-take string-buffer)))
        ((and (take-character) window)
         (let ((escaped (from-characters (take-character))))
           (buffer-add string-buffer [(dict-get escaped {n: "\n", t: "\t"} escaped)]))
         (take-string-contents))
        (else (buffer-take string-buffer)
              (error (.. "a string is not closed in " (name-of input))))))

;; Skips white space, reads a string in double quotes, and gives its contents. `\n` is a newline,
;; `\t` is a tab, and a backslash before any other character stands for that one. It is a fatal
;; error if something else comes next.
(define (read-string) &public
  (reading-after-space
   (if (take-one-of "\"")
       (take-string-contents)
       (unexpected "a string in double quotes"))))
