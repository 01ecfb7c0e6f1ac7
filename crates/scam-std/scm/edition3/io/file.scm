;; Reading, writing and arranging files.

(require "core")
(require "bash.scm")
(require "path.scm")
(require "stream.scm")

;; The engine has twins of these two, which start no process and tell the build which files a macro or
;; a test depends on. They are called by name, since a twin cannot stand in for an inlined copy.
(define (file-lines name)
  (bash-lines (.. "cat " (quote-sh-file name) " 2>/dev/null && echo")))

(define (if-regular-file name)
  (if (bash (.. "[ -f " (quote-sh-file name) " ] && echo yes"))
      name))

;; Gives the contents of the file NAME split at each newline, or nil if it cannot be read. So an
;; empty file gives `[""]`, and a final newline gives an empty last element. With START, gives
;; only the elements from START, counted from 1, to END or the last.
(define (read-lines name ?start ?end) &public (&takes path) (&gives vector)
  (let ((lines (native-call (native-name file-lines) name)))
    (if (or start end)
        (wordlist (or start 1) (or end (words lines)) lines)
        lines)))

;; Gives the exact contents of the file NAME, or nil if it cannot be read.
(define (read-file name) &public (&takes path)
  (join-lines (read-lines name)))

;; Creates or replaces the file NAME, to hold exactly DATA, and gives a status. Its directory must
;; exist.
(define (write-file name data) &public (&takes path output)
  ;; A command's own standard streams are not the program's.
  (cond ((eq? name "/dev/stdout") (write 1 data))
        ((eq? name "/dev/stderr") (write 2 data))
        (else (bash-status (.. (emitting data) " >" (quote-sh-target name))))))

;; Like `write-file`, but nobody can see the file partly written, and a failure leaves it as it was.
(define (write-file-atomic name data) &public (&takes path output)
  (bash-status (atomically (path-dir name) (.. (emitting data) " >\"$new\"") (quote-sh-file name))))

;; Gives NAME if it is a regular file or a link to one, and otherwise nil.
(define (file-exists? name) &public (&takes path)
  (native-call (native-name if-regular-file) name))

;; Creates the directory DIR and any missing parents, and gives a status.
(define (mkdir-p dir) &public (&takes path)
  (bash-status (.. "mkdir -p " (quote-sh-file dir))))

;; Renames FROM to TO, or moves it into TO if that is a directory, and gives a status.
(define (mv-file from to) &public (&takes path path)
  (bash-status (.. "mv -f " (quote-sh-file from) " " (quote-sh-file to))))

;; Copies the file SRC to DST, or into DST if that is a directory, and gives a status. If MAKE-DIR
;; is true, `(path-dir DST)` is created first.
(define (cp-file src dst ?make-dir) &public (&takes path path)
  (or (if make-dir (mkdir-p (path-dir dst)))
      (bash-status (.. "cp " (quote-sh-file src) " " (quote-sh-file dst)))))

;; Copies the file SRC to the file DST, with the guarantees of `write-file-atomic`, and gives a
;; status. If MAKE-DIR is true, `(path-dir DST)` is created first.
(define (cp-file-atomic src dst ?make-dir) &public (&takes path path)
  (or (if make-dir (mkdir-p (path-dir dst)))
      (bash-status (atomically (path-dir dst)
                               (.. "cp " (quote-sh-file src) " \"$new\"")
                               (quote-sh-file dst)))))

;; Changes the permissions of NAME, and gives a status. MODE is as for `chmod`: `644`, `u+x,go-r`.
(define (chmod-file name mode) &public (&takes path)
  (bash-status (.. "chmod -- " (quote-sh-arg mode) " " (quote-sh-file name))))

(define (scratch-dir)
  (let ((dir (or (native-value "SCAM_TMP") ".scam")))
    (if (filter "%/" [dir]) dir (.. dir "/"))))

;; Gives the name of a scratch directory, ending in `/`.
;;
;; Without TEMPLATE it is the variable `SCAM_TMP`, or else `.scam/`, and may not exist yet. With a
;; TEMPLATE such as `job.XXXXXX`, it is a new directory inside that one, with the `X`s replaced.
;; It is a fatal error if that cannot be made.
(define (get-tmp-dir ?template) &public
  (if template
      (let ((made (bash-text (.. "mkdir -p " (quote-sh-file (scratch-dir)) " && dir=$(mktemp -d -- "
                                 (quote-sh-arg (.. (scratch-dir) template))
                                 ") && printf %s/ \"$dir\""))))
        (or made
            (error (.. "get-tmp-dir: cannot create " (scratch-dir) template))))
      (scratch-dir)))
