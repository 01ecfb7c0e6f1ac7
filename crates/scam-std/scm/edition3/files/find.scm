;; Listing the files of a folder.

(require "core")
(require "../core/long.scm")
(require "../io/bash.scm")
(require "glob.scm")

;; Return the encoded NAMES with `!!` after each code, so that a pattern such as `%0.c` cannot match
;; the second half of one. The codes of white space are also put in the order of their bytes.
(define (comparable names)
  (if (findstring "!" names)
      (subst "!" "\t" "\t+" "!*!!" "\t2" "!+!!" "\t4" "!,!!" "\t5" "!-!!" "\t3" "!.!!"
             "\t0" "!0!!" "\t1" "!1!!" "\t" "!" names)
      names))

;; Sort NAMES, and undo `comparable`.
(define (sort-comparable names)
  (subst "!!" "\t" "!+\t" "!2" "!*\t" "!+" "!,\t" "!4" "!-\t" "!5" "!.\t" "!3" "\t" ""
         (sort names)))

;; Return the encoded DIR with one `/` at its end.
(define (folder-prefix caller dir)
  (if dir
      (.. (patsubst "%/" "%" [dir]) "/")
      (error (.. caller ": '' is not the name of a folder"))))

;; It is a fatal error if the arguments of CALLER are more than Make or the system can take.
(define (check-search caller patterns dir)
  (cond ((word 100000 patterns) (error (.. caller ": there must be fewer than 100,000 patterns")))
        ((longer-than-a-path? [dir]) (error (.. caller ": the name of the folder is too long")))))

;; A bash function that writes the encoded path of each file under its first argument. The others
;; are the folders above that one. It needs no `find`, so it is all one process.
(define `walk-function
  (.. "walk() { local path above; for path in \"$1\"*; do "
      "if [ -d \"$path\" ]; then "
      "for above; do [ \"$path\" -ef \"$above\" ] && continue 2; done; walk \"$path/\" \"$@\"; "
      "elif [ -f \"$path\" ]; then "
      "case $path in *[[:space:]!]*) "
      "path=${path//!/!1}; path=${path// /!0}; path=${path//$'\\t'/!+}; path=${path//$'\\n'/!2}; "
      "path=${path//$'\\r'/!3}; path=${path//$'\\v'/!4}; path=${path//$'\\f'/!5};; esac; "
      "printf '%s ' \"$path\"; fi; done; }; "))

;; Return the sorted vector of the files in the folder DIR, at any depth, whose last part matches
;; one of the `filter` patterns in the vector PATTERNS. Each path starts with `DIR/`.
;;
;; Files and folders whose names start with a dot are skipped. Links are followed, except one that
;; leads back to a folder on the way to it. A DIR that does not exist has no files. It starts one
;; process, and sees the files as they are now.
;;
;;     (find-files ["%.c" "%.h"] "src")  ; ["src/a.c" "src/my lib/b.h"]
(define (find-files patterns dir)
  &public (&takes any path)
  (define `start
    (quote-sh-arg (promote (folder-prefix "find-files" dir))))

  (check-search "find-files" patterns dir)
  (let ((patterns (comparable patterns)))
    (sort-comparable (foreach (path (comparable (bash-short (.. walk-function "walk " start))))
                       (if (filter patterns (notdir path))
                           path)))))

;; Return the encoded names, within the folder PREFIX, of the paths that the GLOB finds there.
(define (names-in prefix glob)
  (define `folder
    (escape-blanks (patsubst "~%" "[~]%" (literal-pattern prefix))))

  ;; Make puts a space between paths. A name holds no `/`, so only there does PREFIX follow one.
  (subst (.. "!0" prefix) " " [(.. " " (wildcard (.. folder glob)))]))

;; Return the sorted vector of the files directly in the folder DIR that match one of PATTERNS, as
;; `find-files` has them.
;;
;; This starts no process. Like `wildcard`, it may miss a change that was made after Make first
;; looked into the folder.
;;
;;     (list-files ["%.c"] "my lib")  ; ["my lib/a.c" "my lib/b c.c"]
(define (list-files patterns dir)
  &public (&takes any path)
  (check-search "list-files" patterns dir)
  (let ((prefix (folder-prefix "list-files" dir)))
    ;; On Make 3.81 `*/.` misses a link to a folder, and `*/` finds files too, but without the `/`.
    (define `folders
      (subst "/" "" (matching "%/" (names-in prefix "*/"))))
    (define `names
      (vec-subtract (names-in prefix "*") (._. "!0" folders)))

    (sort-comparable (addprefix (comparable prefix)
                                (matching (comparable patterns) (comparable names))))))
