;; Cutting text into bytes. This part serves the library itself: `string` does not export it.
;;
;; Make cannot step through a string, so it takes one `subst` for each byte value that may occur.
;; Most programs use few of the 255, so the chain of `subst` starts empty, and gains a link
;; whenever a text turns out to hold a new byte.

(require "../core/code.scm")
(require "../core/long.scm")
(require "tables.scm" &export)

;; The words that stand for single bytes in the output of the chain.
(define known "!0 !1 !2 !3 !4 !5 !+ !p")

;; The bytes that have a link in the chain. `%` and the encoded bytes never need one.
(define linked nil)

;; The start of the chain. A link reads the one before it as a plain variable, which sees the same
;; `$1` and is far cheaper than a call.
(define (first-link text)
  (subst "!" " !" "%" " !p" text))

;; The name of the variable that holds the newest link.
(define chain (native-name first-link))

;; Add a link that starts a word at each BYTE.
(define (add-link byte)
  ;; A few links can share a variable. Many cannot: Make scans a call once for each call around it.
  (define `earlier
    (if (word 12 (native-value chain))
        (.. "$(" chain ")")
        (native-value chain)))

  (define `continues?
    (and (not (findstring byte ascii-bytes))
         (findstring byte (wordlist 128 191 (or (utf8-bytes) all-bytes)))))

  (let ((name (.. "^string.link" (words linked)))
        (cut (if continues? (.. "!!" byte) byte)))
    (set-native-fn name (.. "$(subst " (quote-text byte) ", " (quote-text cut) "," earlier ")"))
    (set chain name)
    (set linked (._. linked byte))
    (set known (._. known cut))))

;; The links for the digits, `+` and `p` also cut into codes such as `!0`, so mend those.
(define `(run-chain text)
  (subst "! " "!" (native-call chain text)))

;; Add the links that TEXT needs for the bytes of TABLE, and return true if it needs no more.
(define (add-links text table)
  (foreach (byte (filter-out (._. "!%" linked) (subst "%" "" table)))
    (if (findstring byte text)
        (add-link byte)))
  (not (not-matching known (run-chain text))))

;; Return PIECES, the output of the chain for TEXT, unless the chain needs more links for it.
(define (complete text pieces)
  (if (not-matching known pieces)
      (begin
        (search-byte-tables (lambda (table) (add-links text table)))
        (run-chain text))
      pieces))

;; Return the encoded bytes of S, each after a space, and with `!!` before each continuation byte.
(define (marked-bytes s)
  &public
  (if s
      (let ((text [s]))
        (subst "!p" "%" (complete text (run-chain text))))))
