;; Finding files and programs, relating paths, and writing a file only when it would change.
;;
;; Names are literal, and may hold spaces, `%`, `*`, backslashes and quotes. Lists of them are
;; vectors. None of this depends on the Makefile's `SHELL`.
;;
;; On GNU Make, a path may be as long as the system allows: 4,096 bytes on Linux. Beyond that,
;; `directory?` and `which` give nil, and the others fail. A search takes fewer than 100,000
;; patterns.

(require "core")
(require "io/bash.scm")
(require "io/path.scm")
(require "files/find.scm" &export)
(require "files/glob.scm")

;; True if `realpath`, which needs no process, would take one of the encoded PATHS for several.
(define `(has-white-space? paths)
  (findstring "!" (subst "!1" "" paths)))

;; Return 1 if PATH is a folder, or a link to one.
(define (directory? path)
  &public (&takes path)
  (if (cond ((or (not path) (longer-than-a-path? [path])) nil)
            ((has-white-space? [path]) (bash-short (.. "[ -d " (quote-sh-arg path) " ] && echo 1")))
            (else (realpath (.. path "/."))))
      1))

;; Return the encoded parts of the absolute form of PATH.
(define (absolute-parts path)
  (define `absolute
    (if (filter "/%" [path]) path (.. (abspath ".") "/" path)))

  (subst "/" " " (or (abspath [absolute]) (error "relative-path: a path is too long"))))

;; Return the parts of the way from FROM to TO, which are lists of parts.
(define (way-between from to)
  (if (and (firstword from) (eq? (firstword from) (firstword to)))
      (way-between (rest from) (rest to))
      (strip (._. (patsubst "%" ".." from) to))))

;; Return the way from the folder FROM to TO, or `.` if they are the same. Both are made absolute
;; first. It goes by their text alone, so they need not exist, and links are not followed.
;;
;;     (relative-path "out/obj" "src/my lib")  ; "../../src/my lib"
(define (relative-path from to)
  &public
  (or (concat-vec (way-between (absolute-parts from) (absolute-parts to)) "/")
      "."))

;; Return the first of the vector PATHS that is a file and can be run. Only a process can tell, but
;; none is needed to see that there is no such file at all.
(define (first-program paths)
  (let ((paths (strip (foreach (path paths)
                        (if (or (has-white-space? path) (realpath (promote path))) path)))))
    (define `script
      (.. "n=0; for path in " (concat-for (path paths) (quote-sh-arg path)) "; do n=$((n + 1)); "
          "[ -f \"$path\" ] && [ -x \"$path\" ] && echo $n && break; done"))

    (if paths
        (nth (or (bash-short script) (1+ (words paths))) paths))))

;; Make would expand a `$` in a value from the environment.
(define `search-path
  (if (filter "environment undefined" (native-origin "PATH"))
      (native-value "PATH")
      (native-var "PATH")))

;; Return the path of the first file called NAME in a folder of `PATH` that can be run, or nil. As
;; in the shell, an empty entry of `PATH` is the current folder, and a NAME with a `/` is not
;; searched for. It starts at most one process.
;;
;;     (which "sh")  ; "/usr/bin/sh"
(define (which name)
  &public (&takes path)
  (define `folders
    (patsubst "%//" "%/" (addsuffix "/" (patsubst [nil] "." (split ":" search-path)))))

  (cond ((longer-than-a-path? [name]) nil)
        ((findstring "/" name) (first-program [name]))
        ((and name search-path) (first-program (addsuffix [name] folders)))))

;; A script that replaces the file NAME with `"$text"`, and keeps it executable if it was.
(define `(replacing name)
  (.. "{ [ -d " (quote-sh-file (path-dir name)) " ] || mkdir -p " (quote-sh-file (path-dir name))
      "; } && { "
      (atomically (path-dir name)
                  "printf %s \"$text\" >\"$new\" && { [ ! -x \"$file\" ] || chmod +x \"$new\"; }"
                  "\"$file\"")
      "; }"))

;; Make the file NAME hold exactly TEXT. Return 1 if that took writing it, and nil if it held TEXT
;; already: then its time is left alone, and what depends on it is not made again.
;;
;; Its folder is made if need be, and nobody can see it partly written. A failure is a fatal error.
;;
;;     (write-file-if-changed "build/version.h" "#define VERSION 3\n")
(define (write-file-if-changed name text)
  &public (&takes path output)
  ;; `read` succeeds only if it meets a NUL, which no TEXT has.
  (define `script
    (.. "file=" (quote-sh-target name) " text=" (quote-sh-arg text) "; "
        "if [ -f \"$file\" ] && ! IFS= read -r -d '' old <\"$file\" && [ \"$old\" = \"$text\" ]; "
        "then echo :same; else { " (replacing name) "; } 2>&1 && echo :written; fi"))

  (let ((output (if name (bash script) "it has no name")))
    (cond ((eq? output ":written") 1)
          ((eq? output ":same") nil)
          (else (error (.. "write-file-if-changed: cannot write '" name "': " output))))))
