;; Everyday functions: vectors, hashes, formatting and checks.
;;
;; A *hash* is what edition 3 calls a dictionary: a list of words, each of which encodes a key and
;; a value. `append` merges hashes, and `foreach` visits their entries.

(require "../edition3/core")
(require "../edition3/core/literal")
(require "../edition3/core" &export
         (eq eq?) xor while 1+
         cons conj append butlast reverse uniq concat-vec split select-vec select-words sort-by
         (hash-find dict-find) (hash-get dict-get) (hash-compact dict-compact)
         memoize see)

;; An `&inline` function can call itself, so these reach edition 3's functions under other names.
(define `(positions vec) &private (indices vec))
(define `(first-true vec) &private (vec-or vec))

;; Return A.
(define (identity a)
  &inline
  a)

;; Return the last item of VEC, or nil if it is empty.
(define (last vec)
  &inline
  (promote (lastword vec)))

(define (spaced-indices vec)
  &private
  (if (firstword vec)
      (concat (positions vec) " ")))

;; Return the position of each item of VEC, with a space after each.
;;
;;     (indices ["a" "b"])  ; "1 2 "
(define (indices vec)
  &inline
  (spaced-indices vec))

;; Return the first item of VEC that is not nil.
(define (vec-or vec)
  &inline
  (first-true vec))

;; Return the vector of the results of the function whose global name is NAME, called on each item
;; of VEC.
(define (map-call name vec)
  (for item vec
    (call name item)))

;; Return S if it is written as a number, and nil otherwise.
(define (isnumber s)
  (if (findstring "+" s)
      nil
      (numeric? s)))

;; Return the first word of VEC if it matches one of the `filter` patterns in PATTERNS.
(define `(type? patterns vec)
  (filter patterns (firstword vec)))

;; Return the first vector in VECS that starts with the items of KEYS.
(define `(assoc-vec keys vecs)
  (assoc-initial [keys] vecs))

;; Return the first vector in VECS whose first item is KEY.
(define `(assoc key vecs)
  (assoc-initial [[key]] vecs))

;; Return HASH with an entry for KEY and VALUE added at the front. HASH may be left out.
(define (hash-bind key value hash)
  (concat (subst "%" "!8" [key]) "!=" [value] (if hash " ") hash))

;; Return the key of ENTRY.
(define (hash-key entry)
  &inline
  (dict-key entry))

;; Return the value of ENTRY.
(define (hash-value entry)
  &inline
  (dict-value entry))

;; Return source text for VALUE: a vector if an item needed encoding, else a hash, a number or a
;; string.
;;
;;     (print (format ["a b" 1]))  ; prints ["a b" 1]
(define (format value)
  (define `items
    (for item value
      (format item)))
  ;; `for` decodes each word, so encode the entries once more.
  (define `entries
    (for entry (subst "!" "!1" value)
      (concat (format (dict-key entry)) ": " (format (dict-value entry)))))

  (cond ((and (findstring "!" value) (vector? value))
         (concat "[" (concat-vec items " ") "]"))
        ((findstring "!=" (firstword value))
         (concat "{" (concat-vec entries ", ") "}"))
        (else
         (or (isnumber value) (string-literal value)))))

(define (convert code value)
  &private
  (if (findstring "s" code)
      value
      [(format (promote value))]))

;; Like `sprintf`, with the format and its values in one vector.
(define (vsprintf vec)
  (vsprintfx (first vec) (rest vec) "s q" convert))

;; Return FMT with `%s` replaced by the next argument, `%q` by the `format` of the next argument,
;; and `%%` by `%`.
(define (sprintf fmt ...)
  (vsprintf *args*))

;; Print what `sprintf` would return, and a newline.
(define (printf fmt ...)
  (print (vsprintf *args*)))

(define (expect-at a b where)
  &private
  (cond ((eq? a b)
         (if (findstring "O" (value "SCAM_DEBUG"))
             (print "OK: " (format a))))
        (else
         (print where ": error: assertion failed\nA: " (format a) "\nB: " (format b) "\n")
         (error "a check failed"))))

;; Return nil if A and B are `eq`. Otherwise print both, with the file and line of the call, and
;; stop the program.
(define `(expect a b)
  (expect-at a b (current-file-line)))
