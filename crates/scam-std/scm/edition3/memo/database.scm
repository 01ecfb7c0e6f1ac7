;; The database file, and the blobs beside it. `docs/memo-format.md` describes both.

(require "core")
(require "io")

(define `magic "scam-memo")
(define `version 1)

(define (warn db problem)
  (fprintf 2 "memo: %s: %s\n" db problem)
  nil)

(define (set-aside db)
  (warn db (.. "this is not a sound database; "
               (or (mv-file db (.. db ".damaged"))
                   (.. "it is now " db ".damaged")))))

(define (later-version? header)
  (and (eq? (word 1 header) magic)
       (word-index? (word 2 header))
       (not (eq? (word 2 header) version))))

;; Gives the vector of the recordings in the file DB, oldest first.
(define (read-database db) &public
  (let ((lines (read-lines db)))
    (define `header (first lines))
    (cond ((eq? lines [nil])
           nil)
          ((not lines)
           (if (file-exists? db)
               (error (.. "memo: " db " cannot be read"))))
          ((later-version? header)
           (error (.. "memo: " db " has format " (word 2 header) ", from a later release of scam;"
                      " this one reads format " version)))
          ((and (eq? header (._. magic version (hash-output "tail -n +2 %F" db)))
                (not (last lines)))
           (butlast (rest lines)))
          (else
           (set-aside db)))))

;; Adds the vector RECORDINGS to the file DB. It is read again first, so as to keep what other
;; programs have added. A failure costs only time, so it is not fatal.
(define (extend-database db recordings) &public
  (let ((body (concat-for (line (append (vec-subtract (read-database db) recordings) recordings) "")
                (.. line "\n"))))
    (define `header (._. magic version (hash-output "printf %%s %A" body)))
    (let ((status (or (mkdir-p (path-dir db))
                      (write-file-atomic db (.. header "\n" body)))))
      (if status
          (warn db (.. "cannot save: " status))))))

(define `(blob-dir db)
  (.. db ".blobs/"))

;; Stores DATA beside DB, and gives its hash, or nil on failure.
(define (write-blob db data) &public
  (path-notdir (or (save-blob (blob-dir db) data)
                   (if (not (mkdir-p (blob-dir db)))
                       (save-blob (blob-dir db) data)))))

;; Gives `[DATA]` for the blob with HASH, or nil if it is missing or damaged.
(define (read-blob db hash) &public
  (define `path (.. (blob-dir db) hash))
  (if (and hash (eq? (hash-file path) hash))
      [(read-file path)]))
