;; Quoting words for the shell.

(require "../core/long.scm")

;; Return true if the encoded WORDS have a character that is special wherever it stands. Each code
;; starts with `!`, so that finds white space and empty words.
(define `(has-always-special? words)
  (.. (findstring "!" words) (findstring "$" words) (findstring "\"" words) (findstring "'" words)
      (findstring "\\" words) (findstring "`" words) (findstring "&" words) (findstring ";" words)
      (findstring "|" words) (findstring "<" words) (findstring ">" words) (findstring "(" words)
      (findstring ")" words) (findstring "*" words) (findstring "?" words) (findstring "[" words)
      (findstring "{" words)))

;; Return true if one of the encoded WORDS means more than itself to the shell.
(define (has-special? words)
  (or (has-always-special? words)
      (and (findstring "#" words) (matching "#%" words))
      (and (findstring "~" words) (or (findstring "=" words) (matching "~%" words)))))

(define reserved-words
  " } ]] case do done elif else esac fi for function if in select then time until while ")

(define (assignment? word)
  (not (or (filter "-% =%" word) (findstring "/" (firstword (subst "=" " " word))))))

;; Return true if the shell or `rule` would not take the encoded WORD for the name of a program,
;; were it to come first.
(define (special-first? word)
  (or (findstring (.. " " word " ") reserved-words)
      (filter "@%" word)
      (and (findstring "=" word) (assignment? word))))

(define (in-quotes word)
  (.. "'" (subst "'" "'\\''" word) "'"))

(define (quote-each words)
  (promote (foreach (word words)
             (if (has-special? word) (in-quotes word) word))))

;; Like `arguments`, but all are in quotes, which takes less time than asking whether they need to
;; be.
(define (all-quoted words)
  &public
  (promote (patsubst "%" "'%'" (subst "'" "'\\''" words))))

;; Return the elements of the vector WORDS as arguments for the shell.
(define (arguments words)
  &public
  (if (has-special? words) (quote-each words) (native-strip words)))

(define (quote-first-too words)
  (.. (promote (in-quotes (firstword words))) (if (word 2 words) " ") (arguments (rest words))))

;; The commands that are built into one shell or another, and can change it or end it.
(define `builtins
  (._. ". alias break builtin cd chdir command continue declare emulate enable eval exec exit"
       "export hash local logout popd printf pushd read readonly return set setopt shift shopt"
       "source trap typeset ulimit umask unset unsetopt"))

;; Return true if the encoded shell text COMMAND runs one program, and leaves the shell as it was.
(define (only-runs-a-program? command)
  &public
  (let ((words (subst "!0" " " command)))
    (not (or (has-special? words) (special-first? (firstword words))
             (filter builtins (firstword words))))))

;; True unless it is plain at a glance that no word of a command needs quotes.
(define `(may-need-quotes? words)
  (.. (has-always-special? words) (findstring "#" words) (findstring "~" words)
      (findstring (.. " " (firstword words) " ") reserved-words)
      (findstring "=" (subst "@" "=" (firstword words)))))

(define (quote-as-needed words)
  &opaque
  (if (special-first? (firstword words)) (quote-first-too words) (arguments words)))

;; Return a shell command in which each element of the vector WORDS is exactly one argument.
;;
;;     (command-line (append ["ar" "rcs" "my lib.a"] objects))
(define (command-line words)
  &public &opaque
  (if (may-need-quotes? words) (quote-as-needed words) (native-strip words)))

;; Return a shell command in which each of WORDS is exactly one argument, in quotes only if it
;; needs them. A nil is an empty argument. For a vector of words, there is `command-line`.
;;
;;     (command "cp" "my file" "$HOME")  ; "cp 'my file' '$HOME'"
(define `(command ...words)
  &public
  ;; A function could not tell that its last argument is nil.
  (command-line words))
