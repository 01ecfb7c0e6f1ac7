;; Commands, standard streams and files.
;;
;; File names are taken literally, and data may be any bytes but NUL, of any length.

(require "../edition3/io/bash")
(require "../edition3/io/bash" &export quote-sh-arg)
(require "../edition3/io/stream")
(require "../edition3/io/file")

;; Edition 3's functions, whose names this module takes over below.
(define `(split-file name) &private (read-lines name))
(define `(store-file name data) &private (write-file name data))
(define `(next-line) &private (getline nil))

;; The lines of a text, given its PIECES between newlines: an empty last piece is no line.
(define (whole-lines pieces)
  &private
  (strip (subst " !. !|" "" "!|" "" (concat " " pieces " !|"))))

;; The text of the vector LINES, each with its newline.
(define (terminate-lines lines)
  &private
  (if lines
      (concat (join-lines lines) "\n")))

;; Runs CMD as `shell` does. If `SCAM_DEBUG` contains `S`, prints the command first.
(define (xshell cmd)
  (if (findstring "S" (value "SCAM_DEBUG"))
      (print "shell: " cmd))
  (shell cmd))

;; Runs CMD, and gives its output with all white space kept. An unfinished last line gains a
;; newline.
(define (shell! cmd)
  (terminate-lines (whole-lines (bash-lines (concat (isolated cmd) "; echo")))))

;; Gives a shell command, on one line, that writes exactly S.
(define (echo-command s)
  (concat "printf %b " (quote-sh-arg (subst "\\" "\\\\" "\n" "\\n" s))))

;; Writes its arguments to standard error, with no newline added. Gives nil.
(define (printn ...)
  (if *args*
      (write 2 (promote (subst " " "" *args*))))
  nil)

;; Writes the optional PROMPT to standard error, then reads one line of standard input and no more.
;; Gives the line with its newline, or nil at the end of the input.
(define (getline prompt)
  (printn prompt)
  (next-line))

;; Makes the file NAME hold exactly DATA. Gives nil; a failure is reported on standard error.
(define (write-file name data)
  (let ((status (store-file name data)))
    (if status
        (printn "write-file: " status "\n"))))

;; Gives the vector of the lines of the file NAME, without their newlines. The optional FROM and TO
;; are the first and the last line wanted, counted from 1.
(define (read-lines name from to)
  (let ((lines (whole-lines (split-file name))))
    (wordlist (or from 1) (or to (words lines)) lines)))

;; Gives the contents of the file NAME, or nil if it cannot be read. An unfinished last line gains
;; a newline.
(define (read-file name)
  (terminate-lines (read-lines name)))

;; Gives 1 if a file or directory NAME exists at this moment, and otherwise nil.
(define (file-exists? name)
  (bash (concat "[ -e " (quote-sh-file name) " ] && echo 1")))
