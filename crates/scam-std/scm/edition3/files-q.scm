;; Tests of `files`.

(require "core")
(require "files")
(require "io")

(expect ["../../src/my lib" "." "." ".." "a" "../ab" "../%" "../.."]
        [(relative-path "out/obj" "src/my lib") (relative-path "a b/" "./a b/c/..")
         (relative-path nil (abspath ".")) (relative-path "a" ".") (relative-path "/" "/a")
         (relative-path "x/a" "x/ab") (relative-path "!" "%") (relative-path "/a/b" "/")])

(define top (.. (get-tmp-dir "files.XXXXXX") "it's [a] 100% *"))

(define (under names)
  (addprefix [(.. top "/")] names))

(define sources ["a\n.c" "a .c" "a!.c" "a.c" "a0.c"])

(for (name (append sources [".hidden.c" ".git/x.c" "a.h" "d.c/é *.c"]))
  (expect 1 (write-file-if-changed (.. top "/" name) "text\n")))
(shellf "ln -s .. %F" (.. top "/d.c/up"))

(expect (under (conj sources "d.c/é *.c")) (find-files "%.c" top))
(expect (under ["a.h" "a0.c"]) (find-files ["%0.c" "a.h"] (.. top "/")))
(expect (under ["a .c"]) (find-files ["% .c"] top))
(expect nil (find-files "%" (.. top "/none")))

(expect (under sources) (list-files "%.c" top))
(expect (under ["d.c/é *.c"]) (list-files "%" (.. top "/d.c")))
(expect nil (list-files "%" (.. top "/none")))
(expect (under ["./d.c/..//a.h"]) (list-files "%.h" (.. top "/./d.c/..//")))

(expect [1 1 1 nil nil nil]
        (for (path [top "." "/" (.. top "/a.c") "/bin/sh" nil]) (directory? path)))

(define file (.. top "/a.c"))

(expect [nil 1 1 nil]
        (for (text ["text\n" "text" nil nil]) (write-file-if-changed file text)))
(expect 1 (write-file-if-changed file "$(x) '\\\x0d\n\n"))
(expect "$(x) '\\\x0d\n\n" (read-file file))

(expect "/bin/sh" (which "/bin/sh"))
(shellf "chmod +x %F" (.. top "/a .c"))
(set-native "PATH" (.. "/none:" top "/:" (native-value "PATH")))
(expect [(.. top "/a .c") nil nil nil] [(which "a .c") (which "a.h") (which "d.c") (which nil)])
