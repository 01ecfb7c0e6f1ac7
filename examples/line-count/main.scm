;; Counts the code, comments and blank lines in files. It is written in edition 1.

(require "core")
(require "io")
(require "count")
(require "table")

(define (fail message)
  (printn "line-count: " message "\n")
  2)

(define (count-file name)
  (count-lines (read-lines name) (comment-mark name)))

(define (report names)
  (let ((rows (for name names (count-file name))))
    (print "    code comment   blank")
    (for n (indices names)
      (print (table-row (nth n rows) (nth n names))))
    (print (table-row (column-sums rows) "total"))))

(define (main names)
  (let ((missing (select-vec (lambda (name) (not (file-exists? name))) names)))
    (cond ((not names) (fail "name at least one file"))
          (missing (fail (concat "cannot find " (first missing))))
          (else (report names)))))
