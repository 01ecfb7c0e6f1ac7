;; Made the database beside it, in format 1. While that can be read, nothing runs again.

(require "memo")

(define (banner title)
  (print "running banner")
  (.. "== " title " ==\n"))

(define (separator) ": ")

(define (report name)
  (print "running report")
  (memo-write-file "report.txt" (.. (memo-blob-call (native-name banner) "100% of $(it)!")
                                    name
                                    (memo-io (native-name separator))
                                    (memo-read-file name)))
  (memo-chmod-file "report.txt" "644")
  "done,\tat last")

(print (memo-on "db" (memo-call (native-name report) "input.txt")))
