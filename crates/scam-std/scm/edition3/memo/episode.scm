;; Answering calls in an episode: replaying recordings, and making new ones.
;;
;; A *step* is a vector that says what to do, such as `["hash" NAME]`. Its *outcome* is
;; `["value" VALUE]`, or `["blob" HASH]` for a value that is kept in a blob. A *recording* is a
;; dictionary from steps to outcomes: first the call itself, and then its dependencies in order.

(require "core")
(require "io")
(require "../../runtime/undo.scm")
(require "../io/buffer.scm")
(require "database.scm")

;;; Tables
;;
;; Each entry of a table is a Make variable, which makes a look-up take constant time. Make cannot
;; remove variables, so a table is emptied by taking a new name.

(define (new-table)
  (let ((count (1+ (or (native-value "^memo.table-count") 0))))
    (set-native "^memo.table-count" count)
    (.. "^memo." count)))

(define `(table-get table key)
  (native-value (.. table "." [key])))

;; Sets an entry, and gives VALUE.
(define (table-put table key value)
  (set-native (.. table "." [key]) value value))

;;; The state of an episode

;; The table of each call's outcome in this episode; nil outside an episode.
(define answers nil)

(define database nil)

;; The table of each call's vector of recordings, newest first.
(define recordings nil)

;; The table of `[DATA]` for each blob that has been read or written.
(define blobs nil)

;; The table of the outcomes of `hash` steps, for replays to share. A function that runs may change
;; any file, so it is emptied before and after each.
(define hashes nil)

;; The buffer for the dependencies of the call that is running, or nil. It is also a table, with the
;; entry `dropped`.
(define running nil)

;; The buffer of the recordings that this episode has made.
(define `new-recordings "^memo.new-recordings")

(define `in-episode? &public
  answers)

;; Begins an episode on the file DB and gives true, unless one is in progress.
(define (begin-episode db) &public
  (when (not in-episode?)
    (protect (native-name answers))
    (set database db)
    (set answers (new-table))
    (set recordings (new-table))
    (set blobs (new-table))
    (set hashes (new-table))
    (for (recording (read-database db))
      (define `call (dict-key recording))
      (table-put recordings call (cons recording (table-get recordings call)))
      nil)
    1))

;; Ends the episode if BEGAN is true, and gives VALUE.
(define (end-episode began value) &public
  (when began
    (set answers nil)
    (unprotect)
    (let ((made (buffer-take new-recordings)))
      (if made
          (extend-database database made))))
  value)

;;; Outcomes

(define (load-blob hash)
  (or (table-get blobs hash)
      (table-put blobs hash (read-blob database hash))))

;; The outcome for VALUE, which goes into a blob if one can be written.
(define (blob-outcome value)
  (let ((hash (write-blob database value)))
    (if hash
        (begin (table-put blobs hash [value])
               ["blob" hash])
        ["value" value])))

;; Gives `[VALUE]` for OUTCOME, or nil if its blob is lost.
(define (open-outcome outcome)
  (if (filter "blob" (word 1 outcome))
      (load-blob (nth 2 outcome))
      (word 2 outcome)))

;;; Performing steps

(declare (answer call))

(define (put-file name data)
  (set hashes (new-table))
  (and (write-file name data)
       (or (mkdir-p (path-dir name))
           (write-file-atomic name data))))

;; Makes the file NAME hold the blob with HASH. Gives no outcome if the blob is needed, and lost.
(define (restore-file name hash)
  (cond ((and hash (eq? (hash-file name) hash)) ["value" nil])
        ((load-blob hash) ["value" (put-file name (first (load-blob hash)))])))

;; Does what STEP says, and gives the outcome.
(define (perform step)
  (let (([kind name ...args] step))
    (cond ((filter "call blob-call" kind) (answer step))
          ((filter "io" kind) ["value" (name-apply name args)])
          ((filter "hash" kind) (table-put hashes name ["value" (hash-file name)]))
          ((filter "write" kind) (restore-file name (first args)))
          ((filter "chmod" kind) ["value" (chmod-file name (first args))]))))

;; True if NAME is a function of this program. A recording may name one that has since gone, and
;; must never reach one of Make's own, such as `shell`.
(define (function? name)
  (eq? (._. (native-origin name) (native-flavor name)) "file recursive"))

;; Like `perform`, for a STEP from the database. Gives no outcome if it can no longer be done.
(define (perform-again step)
  (let (([kind name] step))
    (cond ((filter "hash" kind) (or (table-get hashes name) (perform step)))
          ((or (filter "write chmod" kind) (function? name)) (perform step)))))

;;; Replaying

;; True while the dependencies of a recording have had their recorded outcomes.
(define fitting nil)

;; True if each of DEPENDENCIES has its outcome again. The table DONE holds the outcomes that other
;; recordings of the call have needed, by number and step, so that nothing is performed twice.
(define (fits? dependencies done)
  (let-global ((fitting 1))
    (foreach ({=key: outcome} (join (addsuffix "!0" (indices dependencies)) dependencies))
      (if fitting
          (set fitting (eq? outcome (or (table-get done key)
                                        (table-put done key (perform-again (rest key))))))))
    fitting))

;; The outcome of the first of CANDIDATES, a vector of recordings, that fits.
(define (replay candidates done)
  (if candidates
      (let (({=_: outcome, ...: dependencies} (first candidates)))
        (if (and (fits? dependencies done) (open-outcome outcome))
            outcome
            (replay (rest candidates) done)))))

;; The outcome of CALL from its recordings, or nil. They are consulted once only, since those made
;; by different versions of a program could lead back to CALL.
(define (recall call)
  (let ((candidates (table-get recordings call)))
    (when candidates
      (table-put recordings call nil)
      (let-global ((running nil))
        (replay candidates (new-table))))))

;;; Recording

(define (run call)
  (let-global ((running (new-table)))
    (set hashes (new-table))
    (let ((value (name-apply (nth 2 call) (rrest call))))
      (set hashes (new-table))
      (let ((outcome (if (filter "blob-call" (word 1 call)) (blob-outcome value) ["value" value]))
            (dependencies (buffer-take running)))
        (if (not (table-get running "dropped"))
            (buffer-add new-recordings [(append {=call: outcome} dependencies)]))
        outcome))))

(define (answer call)
  (or (table-get answers call)
      (table-put answers call (or (recall call) (run call)))))

;; Notes that the running call, if any, saw STEP have OUTCOME. Gives the outcome's value.
(define (note step outcome)
  (if running
      (buffer-add running {=step: outcome}))
  (first (open-outcome outcome)))

;; Performs STEP as a dependency of the running call, and gives its value.
(define (depend-on step) &public
  (note step (perform step)))

;; Writes DATA to the file NAME as a dependency of the running call, and gives a status.
(define (depend-on-writing name data) &public
  (note ["write" name (if running (write-blob database data))]
        ["value" (put-file name data)]))

;; Keeps the running call, if any, from leaving a recording.
(define (drop-recording) &public
  (if running
      (table-put running "dropped" 1))
  nil)
