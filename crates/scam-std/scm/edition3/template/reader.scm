;; Finds the calls in a template, and their arguments.
;;
;; The text is cut into demoted tokens, and one loop visits each of them once, so the time is
;; linear. Between tokens the state is in globals. A macro may read more text, but it runs only at a
;; `]`, when all that matters of the state is the calls that are open.
;;
;; CALLER is the native name of the function that gives the result of a macro, from its name and the
;; vector of its arguments.

(require "core")
(require "../io/buffer.scm")

;; Make's own stack has room for this many, in any Makefile.
(define `max-depth 200)

;; A word for each open call.
(define calls nil)

;; What is being read: nil for plain text, `gap` between arguments, `word`, or the brace or quote
;; that opened the argument.
(define mode nil)

;; A word for each open brace.
(define braces nil)

;; The buffer of the innermost call's tokens, with a `!|` before each argument.
(define `collected
  (.. "^template.call." (words calls)))

;; Ends the program, for a fault in the template.
(define (fail message) &public
  (error (.. "template-expand: " message)))

;; Forgets any reading that an error cut short.
(define (reset-reader) &public
  (set calls nil))

;; A brace or quote that follows a backslash stays part of a longer token, and so opens and
;; closes nothing.
(define (tokens text)
  (subst "[" " [ " "% [ " " %[ " "]" " ] " "{" " { " "}" " } " "'" " ' " "\"" " \" "
         "\\ { " "\\{" "\\ } " "\\}" "\\ ' " "\\'" "\\ \" " "\\\""
         "!0" " !0 " "!+" " !+ " "!2" " !2 " "!3" " !3 " "!4" " !4 " "!5" " !5 "
         (if text [text])))

(define `(space? token)
  (filter "!0 !+ !2 !3 !4 !5" token))

(define (open-call)
  (set calls (._. calls "."))
  (if (word (1+ max-depth) calls)
      (fail (.. "calls nest more than " max-depth " deep")))
  (buffer-take collected)
  (set mode "gap"))

(define (start-argument next-mode token)
  (buffer-add collected (.. "!|" token))
  (set mode next-mode))

;; Each element starts with the code for nothing, so that an empty one is still a word.
(define (take-arguments)
  (strip (subst " " "" "!|" " !." (buffer-take collected))))

(define (leave-call result)
  (set calls (rest calls) result))

;; Makes the innermost call. Gives its demoted result if that is text, and not an argument.
(define (close-call text-depth caller)
  (let ((result (let ((items (or (take-arguments) (fail "a call does not name a macro"))))
                  (leave-call (native-call caller (first items) (rest items))))))
    (if (eq? (words calls) text-depth)
        (set mode nil [result])
        (start-argument "gap" [result]))))

(define (read-in-braces token)
  (cond ((filter "{" token) (set braces (._. braces ".")))
        ((filter "}" token) (set braces (rest braces))))
  (if braces
      (buffer-add collected token)
      (set mode "gap")))

(define (read-in-quotes token)
  (buffer-add collected token)
  (if (filter mode token)
      (set mode "gap")))

;; Gives the demoted text that TOKEN adds to the result. Calls that close at TEXT-DEPTH are text. At
;; BARE-DEPTH, arguments are read with no brackets around them.
(define (read-token token text-depth bare-depth caller)
  (cond ((not mode) (if (findstring "%[" token) (open-call) token))
        ((filter "{" mode) (read-in-braces token))
        ((filter "' \"" mode) (read-in-quotes token))
        ((space? token) (set mode "gap"))
        ((and (filter "]" token) (not (eq? (words calls) bare-depth)))
         (close-call text-depth caller))
        ((filter "word" mode) (buffer-add collected token))
        ((filter "[" token) (open-call))
        ((filter "{" token) (set braces ".") (start-argument "{" nil))
        ((filter "' \"" token) (start-argument token token))
        (else (start-argument "word" token))))

(define (check-closed depth)
  (cond ((filter "{ ' \"" mode) (fail (.. "a `" mode "` is never closed")))
        ((not (eq? (words calls) depth)) (fail "a `[` is never closed"))))

;; Gives TEXT with its calls replaced by their results.
(define (read-text text caller) &public
  (if (findstring "%[" text)
      (foreach (depth (words calls))
        (set mode nil)
        (promote (subst " " "" (.. (foreach (token (tokens text))
                                     (read-token token depth nil caller))
                                   (check-closed depth)))))
      text))

;; Gives the result of calling the macro NAME on the arguments that TEXT spells.
(define (read-call name text caller) &public
  (open-call)
  (foreach (depth (words calls))
    (foreach (token (tokens text))
      (read-token token nil depth caller))
    (check-closed depth))
  (leave-call (native-call caller name (take-arguments))))
