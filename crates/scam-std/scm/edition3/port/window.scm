;; The text that an input port has yet to give.
;;
;; It is a list of encoded characters, with `!p` for `%`, which `filter` would take for a wildcard.
;; Every use of a variable copies its value, so only the next few characters, the *window*, are in
;; the variable at the port's place. That is refilled from `PLACE+`, which holds 16 times as many,
;; and that from `PLACE++`, and so on. The last of them has all the rest.

(require "core")
(require "string")
(require "../io/bash.scm")
(require "../io/buffer.scm")
(require "state.scm")

(define `capacities "48 768 12288 196608 3145728")

(define `(reserve place)
  (.. place "+++++"))

(define `(to-characters text) &public
  (subst "%" "!p" (string-to-chars text)))

(define `(from-characters characters) &public
  (promote (subst " " "" "!p" "%" characters)))

;;; Loading

;; Gives the characters that SCRIPT writes, less the newline with which it must end.
(define (characters-from script)
  (bash-short (.. "{ " script "; } | tr -d '\\000' | " encode-lines
                  " | sed -E $'s/^!\\\\.$//; s/%/!p/g; s/!.|[\\xc0-\\xff][\\x80-\\xbf]*|./& /g;"
                  " 1!s/^/!2 /'")))

;; Gives PORT all the text of its file.
(define (load-file port) &public
  (define `file (quote-sh-file (name-of port)))
  (let ((problem (bash-short (.. "if [ ! -e " file " ]; then echo there is no such file; "
                                 "elif [ -d " file " ]; then echo it is a directory; "
                                 "elif [ ! -r " file " ]; then echo permission denied; fi"))))
    (if problem (error (.. "cannot read " (name-of port) ": " problem))))
  (set-native (reserve (place-of port))
              (native-strip (characters-from (.. "cat " file "; echo")))))

;; Waits for some input, and takes all that there is. Going on to the end of a line keeps the last
;; character whole.
(define `read-available
  "text=$(dd bs=65536 count=1 2>/dev/null | tr -d '\\000'; echo .); more=
case $text in .|*$'\\n.') ;; *) IFS= read -r more && more=$more$'\\n';; esac
printf '%s%s\\n' \"${text%.}\" \"$more\"")

;; True once standard input has ended. A terminal would wait again if it were asked again.
(define drained? nil)

(define (load-standard-input)
  (let ((characters (native-strip (characters-from read-available))))
    (set drained? (not characters))
    (set-native (reserve (place-of stdin)) characters)))

;; Frees the text at PLACE.
(define (discard-input place) &public
  (for (level [nil "+" "++" "+++" "++++" "+++++"])
    (set-native (.. place level) nil)))

;;; The window

(define `window-variable
  (place-of input))

(define `(set-window characters ?result)
  (set-native window-variable characters result))

;; Gives the characters in the variable NAME, which is refilled first if it has none. SIZES are the
;; capacities of it and of those after it.
(define (filled name sizes)
  (or (native-value name)
      (if sizes
          (let ((more (filled (.. name "+") (rest sizes))))
            (set-native (.. name "+") (nth-rest (1+ (firstword sizes)) more))
            (set-native name (wordlist 1 (firstword sizes) more))
            (native-value name)))))

(define (refilled-window)
  (or (filled (place-of (checked-port input)) capacities)
      (when (and (eq? input stdin) (not drained?))
        (load-standard-input)
        (filled window-variable capacities))))

;; The next characters of the current input port: at least one, unless it is at its end.
(define `window &public
  (or (native-value window-variable) (refilled-window)))

;; Makes CHARACTERS the next ones.
(define (put-back characters) &public
  (set-window (native-strip (._. characters (native-value window-variable)))))

;; Takes the next character, and gives it.
(define (take-character) &public
  (let ((characters window))
    (set-window (rest characters) (firstword characters))))

;; Takes the characters before the first STOP among CHARACTERS, the window, and gives them.
(define (take-before stop characters)
  (let ((run (subst "!_" " " (firstword (subst (.. "!_" stop "!_") "!_ "
                                               (.. "!_" (subst " " "!_" characters) "!_"))))))
    (set-window (nth-rest (words (._. "stop" run)) characters) run)))

;; Takes white space and the token after it, and gives that token's text; but only if the window
;; shows where it ends. Most tokens can be read in this one step.
(define (take-whole-token) &public
  (foreach (packed (subst " " "!_" (.. " " (native-value window-variable))))
    (define `tokens
      (subst "!_!0" " " "!_!2" " " "!_!+" " " "!_!3" " " "!_!4" " " "!_!5" " " packed))
    (foreach (token (filter-out "%!$" (firstword (.. tokens "!$"))))
      (define `taken (subst "!_" " " (firstword (subst token (.. token " ") packed))))
      (set-window (nth-rest (words (._. "next" taken)) (native-value window-variable))
                  (from-characters (subst "!_" "" token))))))

(define `(first-stop group inside? characters)
  (firstword (if inside? (filter-out group characters) (filter group characters))))

(define `run-buffer "^port.run")

(define (take-long-run group inside?)
  (let ((characters window))
    (define `stop (first-stop group inside? characters))
    (cond ((not characters) (buffer-take run-buffer))
          (stop (._. (buffer-take run-buffer) (take-before stop characters)))
          (else (buffer-add run-buffer (subst " " "" characters))
                (set-window nil)
                (take-long-run group inside?)))))

;; Takes characters for as long as they are in GROUP, or with INSIDE? nil, for as long as they are
;; not. Gives their text.
(define (take-run group inside?) &public
  (from-characters
   (let ((characters window))
     (or (foreach (stop (first-stop group inside? characters))
           (take-before stop characters))
         (take-long-run group inside?)))))
