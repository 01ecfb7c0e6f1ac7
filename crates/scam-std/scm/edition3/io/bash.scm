;; The one way from the library to the shell, and back.
;;
;; `$(shell)` alone will not do. It runs whatever `SHELL` names, deletes the newlines of a command,
;; refuses one longer than 128 KiB, and turns the newlines of the output into spaces.

(require "core")
(require "string")

;;; Quoting

;; Gives S as one shell word: in single quotes, with each `'` written `'\''`.
;;
;;     (quote-sh-arg "it's")   ; 'it'\''s'
(define (quote-sh-arg s) &public
  (.. "'" (subst "'" "'\\''" s) "'"))

;; Gives the file name S as one shell word that no command takes for an option: like
;; `quote-sh-arg`, but with `./` before a leading `-`.
(define (quote-sh-file s) &public
  (quote-sh-arg (if (filter "-%" [s]) (.. "./" s) s)))

;; Like `quote-sh-file`, for use after `<` or `>`, where bash gives some names under `/dev` a
;; meaning of its own.
(define (quote-sh-target name) &public
  (quote-sh-file (if (filter "/dev/%" [name]) (.. "/." name) name)))

;; A command that writes exactly DATA.
(define (emitting data) &public
  (.. "printf %s " (quote-sh-arg data)))

;; A command that runs the user's COMMAND, which may be incomplete, hold a comment or `exit`.
(define (isolated command) &public
  (.. "(eval -- " (quote-sh-arg command) ")"))

;;; Running

;; An executable has found bash already. A library looks for it here, unless it is in the usual place.
(define (find-bash)
  (define `folders (subst " " "?" ":" " " (native-value "PATH")))
  (or (wildcard "/bin/bash")
      (if (wildcard (addsuffix "/bash" folders)) "bash")
      (error "`bash` is not on the PATH")))

;; Runs one short LINE. `foreach` lends `SHELL` a value without changing the Makefile's own.
(define (run-line line)
  ("$(foreach SHELL,$2,$(foreach .SHELLFLAGS,-c,$(shell $(value ^unset)export LC_ALL=C; $1)))"
   line
   (or (native-value "^bash") (find-bash))))

;; TEXT as a bash word that has no newline, and at most two bytes for each of TEXT's.
(define (quote-on-one-line text)
  (.. "$'" (subst "\\" "\\\\" "'" "\\'" "\n" "\\n" text) "'"))

;; The number of bytes that are sure to fit in a line, once quoted.
(define `line-capacity 60000)

;; Appends the vector BYTES to the quoted FILE, and gives true if that fails. It is cut into pieces
;; of each of SIZES in turn, so that the whole is not copied once for every line.
(define (spool file bytes sizes)
  (define `size (word 1 sizes))
  (cond ((not bytes) nil)
        (sizes (or (spool file (wordlist 1 size bytes) (rest sizes))
                   (spool file (rest (nth-rest size bytes)) sizes)))
        (else (not (run-line (.. "printf %s " (quote-on-one-line (promote (subst " " "" bytes)))
                                 " >>" file " && echo ok"))))))

;; Runs a script that is too long for a line, given as the vector BYTES, from a temporary file.
(define (run-spooled bytes)
  (let ((name (run-line "mktemp \"${TMPDIR:-/tmp}/scam.XXXXXXXX\"")))
    (define `file (quote-sh-file name))
    (cond ((not name) nil)
          ((spool file bytes (._. 15360000 3840000 960000 240000 line-capacity))
           (run-line (.. "rm -f " file)))
          (else (run-line (.. "eval \"$(cat " file "; rm -f " file ")\"; :"))))))

;; Prints SCRIPT if `SCAM_DEBUG` holds an `S`.
(define `(announce script)
  (if (findstring "S" (native-value "SCAM_DEBUG"))
      (print "shell: " script)))

;; Like `bash`, for a SCRIPT that is known to fit in a line. That saves counting its bytes.
(define (bash-short script) &public
  (announce script)
  (run-line (.. "eval " (quote-on-one-line script) "; :")))

;; Runs SCRIPT, which may have any length and any number of lines, and gives its output as `shell`
;; does. SCRIPT must not `exit` with 127, for Make would then send the output to standard error.
(define (bash script) &public
  (let ((bytes (string-to-bytes script)))
    (if (word line-capacity bytes)
        (begin (announce script)
               (run-spooled bytes))
        (bash-short script))))

;;; Results

;; A filter that makes a vector element of each line.
(define `encode-lines &public
  "sed $'s/!/!1/g; s/ /!0/g; s/\\t/!+/g; s/\\r/!3/g; s/\\v/!4/g; s/\\f/!5/g; s/^$/!./'")

;; Runs SCRIPT, and gives the vector of the lines that it writes. Its output must end in a newline.
(define (bash-lines script) &public
  (bash (.. "{ " script "; } | " encode-lines)))

;; The text whose pieces between newlines are the vector LINES.
(define (join-lines lines) &public
  (promote (subst " " "!2" lines)))

;; Runs SCRIPT, and gives its exact output.
(define (bash-text script) &public
  (join-lines (bash-lines (.. script "; echo"))))

;; Runs SCRIPT, which writes nothing but complaints, and gives a status: nil if it succeeds.
(define (bash-status script) &public
  (let ((output (bash (.. "{ " script "; } 2>&1 && echo :ok"))))
    (if (not (filter ":ok" (lastword output)))
        (or output "the command failed"))))

;; A script that makes a file appear all at once. The command FILL writes the file `"$new"` in DIR,
;; which ends in `/`, and that is then renamed to the shell word TARGET.
(define (atomically dir fill target) &public
  (.. "new=" (quote-sh-file dir) ".scam-$$-$RANDOM; trap 'rm -f \"$new\"' EXIT; set -C; "
      fill " && if [ -d " target " ]; then echo " target ": Is a directory >&2; false; "
      "else mv -f \"$new\" " target " && trap - EXIT; fi"))
