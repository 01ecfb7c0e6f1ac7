;; Reading JSON, TOML, `.env` files and C headers.
;;
;; These functions take the text of a file, in which a byte order mark and CR LF make no difference.
;; All but `define-get` check all of it, and anything wrong is a fatal error that gives its line.
;; Arrays and objects may nest 128 deep.
;;
;; A *path* is a vector of keys, and of indices that count from 1. The empty path stands for the
;; whole document, and one that leads nowhere gives nil. What a path leads to comes back as follows.
;;
;; | in the file | the value |
;; | --- | --- |
;; | a string | its text, with escapes decoded to UTF-8, and without any NUL |
;; | a number, date or time | as it is spelt |
;; | a boolean | `true` or `false` |
;; | `null` | nil |
;; | an array | a vector |
;; | an object or table | a dictionary, in order of first appearance |

(require "data/env.scm")
(require "data/header.scm")
(require "data/json.scm")
(require "data/quote.scm")
(require "data/source.scm")
(require "data/toml.scm")
(require "data/tree.scm")

;; Return the value at PATH in TEXT, which is JSON as in RFC 8259. If an object repeats a key, its
;; last value counts. A comment is an error.
;;
;;     (json-get ["files" 2] "{\"files\": [\"a.js\", \"b.js\"]}")  ; "b.js"
(define (json-get path text)
  &public
  (value-at path (parse-json (start-reading "json-get" text)) nil))

;; Return S as a string of JSON, with its quotes.
;;
;;     (json-quote "a\tb")  ; "\"a\\tb\""
(define (json-quote s)
  &public
  (.. "\"" (if (may-need-escapes? s) (json-escape s) s) "\""))

;; Return the value at PATH in TEXT, which is TOML 1.1.
;;
;;     (toml-get ["package" "version"] "[package]\nversion = '0.4.1'")  ; "0.4.1"
(define (toml-get path text)
  &public
  (value-at path (parse-toml (start-reading "toml-get" text)) 1))

;; Return the dictionary of TEXT, which is a `.env` file. Keys are in order of first appearance, and
;; the last assignment to each counts.
;;
;; A line is blank, a `#` comment, or `KEY=VALUE` with an optional `export` before it and any blanks
;; around the `=`. A key has ASCII letters, digits, `_`, `-` and `.`. A `$` is never special. In a
;; file with no LF at all, CR ends lines.
;;
;; | value | meaning |
;; | --- | --- |
;; | bare | the rest of the line without blanks at its ends, up to a `#` that follows a blank |
;; | `'...'` | exactly that text, which may span lines |
;; | `"..."` | may span lines, and knows `\n`, `\r`, `\t`, `\"` and `\\`. Other backslashes stay. |
;;
;;     (parse-env "HOST = db # main\nexport PASSWORD='a$b #c'")  ; {HOST: "db", PASSWORD: "a$b #c"}
(define (parse-env text)
  &public
  (env-dictionary (start-reading "parse-env" (returns-as-newlines text))))

;; Return the text of the first `#define NAME` in TEXT, which is a C header, or nil if there is
;; none. It has a space for each comment, and no blanks at its ends. A string keeps its quotes.
;;
;; A backslash joins lines, and a definition inside a comment does not count, nor does one with
;; parameters. No macro is expanded, and `#if` is not followed.
;;
;;     (define-get "MINOR" "#define MINOR 10 /* so far */\n")  ; 10
(define (define-get name text)
  &added
  (macro-text name text))
