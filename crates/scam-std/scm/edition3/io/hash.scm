;; Hashes of files and of output. A hash is the first 16 hexadecimal digits of a SHA-256 sum.

(require "core")
(require "bash.scm")
(require "command.scm")

;; Runs SCRIPT with the command that computes sums in `$sum`. macOS has only the second.
(define (bash-with-sum script)
  (bash (.. "sum=sha256sum; hash $sum 2>/dev/null || sum='shasum -a 256'; " script)))

;; Gives a hash of the contents of the file NAME: 16 lower-case hexadecimal digits. Gives nil if the
;; file cannot be read.
(define (hash-file name) &public
  (bash-with-sum (.. "file=" (quote-sh-target name) "; [ ! -d \"$file\" ] && "
                     "line=$($sum 2>/dev/null <\"$file\") && echo ${line:0:16}")))

;; The vector of the hashes of NAMES, from one process for very many files. `/dev/null` holds the
;; place of a file that cannot be read; `quote-sh-target` never gives that spelling.
;;
;; Bash formats the whole list of a `for` again in each round, so the names go in `"$@"`.
(define (hash-together names)
  (bash-with-sum
   (.. "set -- " (concat-for (name names) (quote-sh-target name)) "; for file; do "
       "[ -r \"$file\" ] && [ ! -d \"$file\" ] || file=/dev/null; printf '%s\\0' \"$file\"; done | "
       "xargs -0 $sum 2>/dev/null | "
       "sed 's|^[0-9a-f]*  /dev/null$|!.|; s/^\\\\//; s/^\\(.\\{16\\}\\).*/\\1/'")))

;; Gives a dictionary from each distinct name in the vector NAMES to its `hash-file`.
(define (hash-files names) &public
  (let ((names (sort names)))
    (let ((hashes (if names (hash-together names))))
      (if (eq? (words hashes) (words names))
          (join (addsuffix "!=" (subst "%" "!8" names)) hashes)
          ;; Some file failed part of the way, so the hashes do not line up.
          (append-for (name names)
            {=name: (hash-file name)})))))

;; Runs the command that `io-sprintf` builds, and gives the hash of its standard output.
(define (hash-output fmt ...args) &public
  (bash-with-sum (.. "line=$( " (isolated (io-vsprintf fmt args)) " | $sum) && "
                     "echo ${line:0:16}")))

;; Stores DATA in a file that is named by its hash, and gives the file's path, or nil on failure.
;; DIR is an existing directory, written with a final `/`.
(define (save-blob dir data) &public
  (let ((hash (bash-with-sum
               (.. "{ " (atomically dir
                                    (.. (emitting data) " >\"$new\" && line=$($sum <\"$new\")")
                                    (.. (quote-sh-file dir) "${line:0:16}"))
                   "; } 2>/dev/null && echo ${line:0:16}"))))
    (if hash
        (.. dir hash))))
