(require "core")
(require "string")
(require "io")
(require "io/bash.scm")
(require "io/buffer.scm")

(define dir (get-tmp-dir "io-q.XXXXXX"))
(define `(path name) (.. dir name))

(define all-bytes (string-from-bytecodes (urange 1 255)))
(define hostile (.. "$(shell touch " (path "ran") ") `touch " (path "ran") "` '\"\\\n#,)("))

;; Quoting

(expect (quote-sh-arg "it's") "'it'\\''s'")
(expect (quote-sh-file "-n") "'./-n'")
(expect (quote-sh-target "/dev/fd/1") "'/./dev/fd/1'")
(expect (io-sprintf "%s %A %F %V %% %q" "a b" nil "-" ["x y" ""]) "a b '' './-' 'x y' '' % %q")

;; Commands

(expect (shellf "echo a; echo b # a comment") "a b")
(expect (shellf "echo kept; exit 127") "kept")
(expect (shellf "") nil)
(expect (shell-lines "true") [""])
(expect (shell-lines "printf %%s %A" "a\x0d\n\n!| b") ["a\x0d" "" "!| b"])
(expect (pipe all-bytes "cat; echo '!|' >&2; exit 3") [3 all-bytes "!|\n"])
(expect (pipe nil "cat;") [0 nil nil])
;; A syntax error has status 1 in bash 3.2, and 2 later.
(assert (filter "1 2" (first (pipe nil "if"))))

;; Files

(for (data [nil "\n" all-bytes hostile])
  (expect (write-file (path "f") data) nil)
  (expect (read-file (path "f")) data))

(define odd-name (path "-$(x) `y` 'z'\n\\*"))
(expect (write-file-atomic odd-name "a\nb\nc") nil)
(expect (file-exists? odd-name) odd-name)
(expect (read-lines odd-name 2) ["b" "c"])
(expect (read-lines odd-name 2 1) nil)
(expect (read-lines dir) nil)
(expect (file-exists? (path "ran")) nil)

;; One line that is longer than any command may be.
(define long-line (string-repeat "0123456789abcde'" 9000))
(expect (write-file (path "long") long-line) nil)
(assert (eq? (read-file (path "long")) long-line))

;; A failed atomic write leaves nothing behind.
(expect (mkdir-p (path "d/sub")) nil)
(assert (write-file-atomic (path "d/sub") "x"))
(assert (cp-file-atomic (path "absent") (path "d/copy")))
(expect (shellf "cd %F && find . | sort" (path "d")) ". ./sub")

(assert (write 8 "x"))
(assert (write "2; true" "x"))

;; Hashes

(define abc-hash "ba7816bf8f01cfea")
(expect (hash-output "printf abc") abc-hash)
(expect (save-blob dir "abc") (path abc-hash))
(expect (hash-file (path abc-hash)) abc-hash)
(expect (hash-file dir) nil)

(let ((hashes (hash-files [odd-name dir (path abc-hash) (path "absent") odd-name])))
  (expect (words hashes) 4)
  (expect (dict-get odd-name hashes) (hash-file odd-name))
  (expect (dict-get (path abc-hash) hashes) abc-hash)
  (expect (dict-get dir hashes "none") nil))

;; Paths

(expect (path-dir "a b/c d") "a b/")
(expect (path-notdir "a/") nil)
(expect (path-basename "v1.2/a.b.c") "v1.2/a.b")
(expect (clean-path "../a/./b c/../../../d/") "../../d/")
(expect (clean-path "/a/..") "/.")
(expect (resolve-path "a/b" "../c") "a/c")
(expect (words (escape-path all-bytes)) 1)
(expect (unescape-path (escape-path (.. "/../" all-bytes))) (.. "/../" all-bytes))

;; Buffers

(foreach (n (urange 1 200))
  (buffer-add "^io.test" n))
(expect (buffer-take "^io.test") (urange 1 200))
(expect (buffer-take "^io.test") nil)

(shellf "rm -r %F" dir)
