;; Finding control characters, and bytes that are not UTF-8.
;;
;; Make can only look for bytes that it has, and some take a process to fetch. So this first takes
;; away what is known to be harmless, which is usually everything.

(require "../core/encoded.scm")
(require "../string/ascii.scm")
(require "../string/tables.scm")
(require "source.scm")

;; Return TEXT with a space in place of each printable ASCII character.
(define (blank-printables text)
  (subst "!" " " "\"" " " "#" " " "$" " " "%" " " "&" " " "'" " " "(" " " ")" " " "*" " " "+" " "
         "," " " "-" " " "." " " "/" " " ":" " " ";" " " "<" " " "=" " " ">" " " "?" " " "@" " "
         "[" " " "\\" " " "]" " " "^" " " "_" " " "`" " " "{" " " "|" " " "}" " " "~" " "
         (blank-alphanumerics text)))

;; Return TEXT with each of the words FROMS replaced by the word of TOS in its place, or by the
;; last.
(define (replace-each froms tos text)
  &public
  (if froms
      (replace-each (rest froms) (or (rest tos) tos) (subst (firstword froms) (firstword tos) text))
      text))

;; Return true if the words of LIST are all UTF-8 sequences of bytes that TABLE has.
(define (sequences? list table)
  (define `(classify from to classes text)
    (replace-each (wordlist from to table) classes text))

  ;; A byte that starts a sequence becomes the number of bytes in it. Those that continue one become
  ;; `a`, `b` or `c`, since `p`, `q`, `r` and `s` start sequences in which only some may come next.
  (define `continuations
    (classify 128 143 "a" (classify 144 159 "b" (classify 160 191 "c" list))))
  (define `classes
    (classify 194 223 2
              (classify 224 244 "p 3 3 3 3 3 3 3 3 3 3 3 3 q 3 3 r 4 4 4 s" continuations)))

  (not (firstword (subst "pc" 2 "qa" 2 "qb" 2 "rb" 3 "rc" 3 "sa" 3 "b" "a" "c" "a"
                         "4a" 3 "3a" 2 "2a" " "
                         classes))))

;; Return true if the encoded TEXT is UTF-8, and holds no control character but white space.
(define (plain-text? text)
  &public
  (let ((others (sort (blank-printables text))))
    (or (not others)
        (search-byte-tables (lambda (table) (sequences? others table))))))

;; Return a `!n` for each of LINES before the first that is not ALLOWED?. There must be one.
(define (skip-allowed allowed? lines)
  (if (word 2 lines)
      (foreach (half (half-count lines))
        (define `front (wordlist 1 half lines))

        (if (allowed? front)
            (._. (patsubst "%" "!n" front) (skip-allowed allowed? (rest (nth-rest half lines))))
            (skip-allowed allowed? front)))))

;; Stop the program at the first line of the encoded TEXT for which `(ALLOWED? line)` is nil.
(define (check-characters allowed? text)
  &public
  (if (not (allowed? text))
      (checked (.. (skip-allowed allowed? (lines-of text))
                   (problem "there is a control character, or a byte that is not UTF-8")))))
