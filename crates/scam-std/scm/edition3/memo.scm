;; Saving the results of function calls in a database file, so that later runs can skip the calls.
;;
;;     (define (count-words name)
;;       (words (memo-read-file name)))
;;
;;     (memo-on ".cache/db"
;;       (memo-call (native-name count-words) "notes.txt"))
;;
;; FNAME is always the `native-name` of a global function. A call is identified by FNAME and its
;; arguments; the code of the function plays no part, so use a new database when that changes.
;;
;; An *episode* is the evaluation of an outermost `memo-on`. While a memoized function runs in one,
;; its *dependencies* are recorded with their results: each `memo-io`, each file operation of this
;; module, and each memoized call that it makes directly. A call is answered:
;;
;; 1. by its earlier answer in this episode; or else
;; 2. by a recording whose dependencies, performed again in order, all give what they gave before;
;;    or else
;; 3. by running the function, which adds a recording.
;;
;; A program must not change a file during an episode once a memoized call has read or written it.
;; Outside an episode these functions do their plain work, and touch no database.

(require "core")
(require "io")
(require "memo/episode.scm")

;; Gives the value of EXPR, evaluated in an episode on the database file DB. A missing file is an
;; empty database. New recordings are saved at the end, and DB's directory is created if need be.
;; Inside another episode, DB is ignored.
;;
;; A damaged database is moved to `DB.damaged`, with a warning. One that a later release wrote in a
;; newer format is left alone, and is a fatal error.
(define `(memo-on db expr) &public
  (end-episode (begin-episode db) expr))

;; Calls the function FNAME on the elements of the vector ARGS, unless its result is known.
(define (memo-apply fname args) &public
  (if in-episode?
      (depend-on (append ["call" fname] args))
      (name-apply fname args)))

;; Calls the function FNAME on ARGS, unless its result is known.
(define (memo-call fname ...args) &public
  (memo-apply fname args))

;; Like `memo-call`, for a large result, which is stored in a file of its own.
(define (memo-blob-call fname ...args) &public
  (if in-episode?
      (depend-on (append ["blob-call" fname] args))
      (name-apply fname args)))

;; Calls the function FNAME on ARGS, always, and makes its result a dependency.
;;
;;     (memo-io (native-name shellf) "cc --version")
(define (memo-io fname ...args) &public
  (if in-episode?
      (depend-on (append ["io" fname] args))
      (name-apply fname args)))

;; Gives `(hash-file NAME)`, and makes it a dependency.
(define (memo-hash-file name) &public
  (if in-episode?
      (depend-on ["hash" name])
      (hash-file name)))

;; Gives `(read-file NAME)`. The file's contents, or its absence, become a dependency; its time
;; stamp does not.
(define (memo-read-file name) &public
  (if in-episode?
      (depend-on ["hash" name]))
  (read-file name))

;; Makes the file NAME hold DATA, and gives a status. In an episode, it creates missing directories
;; too, and a call that is answered from its recording restores the file if it is gone or changed.
(define (memo-write-file name data) &public
  (if in-episode?
      (depend-on-writing name data)
      (write-file name data)))

;; Does `(chmod-file NAME MODE)`. A call that is answered from its recording sets the mode again.
(define (memo-chmod-file name mode) &public
  (if in-episode?
      (depend-on ["chmod" name mode])
      (chmod-file name mode)))

;; Keeps the innermost memoized call that is running from leaving a recording, as a call that has
;; failed should. Its answer still holds for the rest of the episode.
(define (memo-drop) &public
  (drop-recording))
