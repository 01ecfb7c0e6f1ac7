;; The answers that are kept: in a variable for this run, and in a file for later ones.
;;
;; An *entry* is a question, `!=`, and the answer `yes` or `no`. The file has a line for each, with
;; the question encoded. It is a makefile, since Make 3.81 has no other way to read a file without a
;; process; docs/formats.md has the layout. In the variable only `!` is encoded, which makes a
;; look-up quick, and `!/` comes before each entry.

(require "../core/long.scm")
(require "../files/glob.scm")
(require "../io/bash.scm")
(require "../io/flags.scm")
(require "../io/path.scm")
(require "../rule/record.scm")

(define `(entries-variable cache)
  (.. "^probe.entries." cache "."))

(define `(entry question answer)
  (.. "!/" (subst "!" "!1" question) "!=" answer))

;; True if CACHE has been read, and has ANSWER to QUESTION.
(define `(has-answer? cache question answer)
  &public
  (findstring (entry question answer) (native-value (entries-variable cache))))

;; Keep ANSWER for this run.
(define (remember cache question answer)
  &public
  (set-native (entries-variable cache)
              (.. (native-value (entries-variable cache)) (entry question answer))))

;; What the lines of a file add to.
(define kept nil)

(define including-text
  (including "$1" nil))

;; Return the list of the entries in the file that the literal PATTERN names.
(define (file-entries pattern)
  (set kept nil)
  (if (wildcard pattern) (native-eval including-text))
  kept)

;; Like `file-entries`, but nothing in the file NAME can stop Make. NAME has no blanks.
(define (sound-entries name)
  (set kept nil)
  (if (realpath name) (native-eval (.. (native-name kept) " := $(file <$1)")))
  (matching "%!=yes %!=no" kept))

;; Read the file CACHE, unless that has been done.
(define (load-cache cache)
  &public
  (define `entries
    (if (and can-read-files? (not (word 2 (.. "." cache "."))))
        (sound-entries cache)
        (file-entries (escape-blanks (literal-pattern [cache])))))

  (if (not (native-value (entries-variable cache)))
      (set-native (entries-variable cache)
                  (promote (subst " " "!/" "!d" "$" "!h" "#" "!b" "\\" "!1" "!11"
                                  (._. nil entries))))))

;; Return a script that leaves only whole entries in FILE, by way of the file SCRATCH.
(define (mending file scratch)
  (define `pattern
    (quote-sh-arg (.. "\\" (native-name kept) " [+]= [^ $#\\]*!=(yes|no)")))
  (define `is-sound
    (.. "! grep -aEqvx " pattern " <" file " && [ -z \"$(tail -c 1 <" file ")\" ]"))

  (.. "if [ ! -f " file " ] || { " is-sound "; }; then :; "
      "else grep -aEx " pattern " <" file " >" scratch "; cat " scratch " >" file "; fi"))

;; Return a script that adds `$answer` to QUESTION to the file CACHE, by way of the new file
;; SCRATCH. `cat` writes a line of any length at once, so those of several Makes do not mix.
(define (keeping cache question scratch)
  &public
  (define `start
    (.. (native-name kept) " += " (subst "$" "!d" "#" "!h" "\\" "!b" [question]) "!="))

  (.. (mending (quote-sh-target cache) scratch)
      " && printf '%s%s\\n' " (quote-sh-arg start) " $answer >" scratch
      " && mkdir -p " (quote-sh-file (path-dir cache))
      " && cat " scratch " >>" (quote-sh-target cache)))
