(require "core")
(require "io")
(require "memo")

(define dir (get-tmp-dir "memo-q.XXXXXX"))
(define db (.. dir "cache/db"))

(define events nil)

(define (log event)
  (set events (append events event)))

;; Checks the value of EXPR in an episode, and what is logged meanwhile.
(define `(expect-episode expr value logged)
  (set events nil)
  (expect (memo-on db expr) value)
  (expect events logged))

(define settings {a: 1, b: 1, c: 1})

(define (setting key)
  (log key)
  (dict-get key settings))

(define `(ask key)
  (memo-io (native-name setting) key))

(define (choose suffix)
  (log "run")
  (.. (if (eq? (ask "a") 1) (ask "b") (ask "c")) suffix))

(define `chosen (memo-call (native-name choose) " $(x)\n"))

;; Each dependency is performed once, however many recordings there are.
(expect-episode (.. chosen chosen) "1 $(x)\n1 $(x)\n" "run a b")
(set settings {a: 2, b: 1, c: 3})
(expect-episode chosen "3 $(x)\n" "a run a c")
(set settings {a: 1, b: 1, c: 3})
(expect-episode chosen "1 $(x)\n" "a b")

;; A dropped call leaves no recording.
(define (flaky)
  (log "flaky")
  (memo-drop))

(expect-episode (memo-call (native-name flaky)) nil "flaky")
(expect-episode (memo-call (native-name flaky)) nil "flaky")

;; A damaged blob is not believed.
(define (large)
  (log "large")
  "blob")

(expect-episode (memo-blob-call (native-name large)) "blob" "large")
(shellf "for blob in %F/*; do echo damage >\"$blob\"; done" (.. db ".blobs"))
(expect-episode (memo-blob-call (native-name large)) "blob" "large")
(expect-episode (memo-blob-call (native-name large)) "blob" nil)

;; Outside an episode, nothing is remembered.
(set events nil)
(expect (memo-blob-call (native-name large)) "blob")
(expect events "large")

(shellf "rm -r %F" dir)
