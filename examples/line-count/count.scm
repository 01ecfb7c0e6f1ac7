;; Sorting the lines of a source file into code, comments and blanks.

(require "core")

(define comment-marks &private
  (append (hash-bind ".c" "//")
          (hash-bind ".h" "//")
          (hash-bind ".rs" "//")
          (hash-bind ".scm" ";")))

;; Return what starts a comment in the file called NAME.
(define (comment-mark name)
  (hash-get (suffix name) comment-marks "#"))

(define (kind-of line mark) &private
  (cond ((not (firstword line)) "blank")
        ((filter (concat mark "%") (firstword line)) "comment")
        (else "code")))

;; Return how many of LINES are `[CODE COMMENT BLANK]`.
(define (count-lines lines mark)
  (let ((kinds (for line lines (kind-of line mark))))
    (foreach kind "code comment blank"
      (words (filter kind kinds)))))
