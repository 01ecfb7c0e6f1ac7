;; The undo log, by which `try` restores the variables that a failure has left in mid-change.
;;
;; The compiler reports each `let-global` here. Other code that assigns a variable for the length of
;; a call brackets that with `protect` and `unprotect`.

(require "base.scm")

;; The names of the protected variables, newest first, with a `-` for each `try` in progress. It is
;; empty or undefined outside `try`.
(declare undo-log &public)

;; The variable that holds the flavor and the value for the newest entry of the log.
(define `saved-variable &public
  (.. "^saved." (words undo-log)))

(define (save-variable name) &public
  (set undo-log (._. name (native-value (native-name undo-log))))
  (set-native saved-variable (._. (native-flavor name) [(native-value name)])))

(define (forget-variable) &public
  (set undo-log (rest undo-log)))

;; Calling by a string keeps the two functions out of programs that have no `try`.
(define `(if-trying report)
  (if (native-value "^undo-log") report))

;; If a failure comes before the matching `unprotect`, the Make variable NAME gets its present value
;; back. Both give nil.
(define `(protect name) &public
  (if-trying (native-call "^save-variable" name)))

(define `(unprotect) &public
  (if-trying (native-call "^forget-variable")))
