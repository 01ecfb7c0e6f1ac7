;; How the library's running time grows with its input.
;;
;;     scaling.scm                     lists the names, one a line
;;     scaling.scm NAME SIZE [ROUNDS]  builds inputs of SIZE elements, and runs the function NAME
;;                                     once, or ROUNDS times
;;
;; The name `nothing` only builds the inputs. They are the same for every name, so its time can be
;; subtracted from the others.

(require "core")
(require "getopts")
(require "peg")
(require "string")
(require "utf8")

(define size nil)
(define numbers nil)  ; 1 to SIZE
(define items nil)    ; elements that need encoding, of which about half are repeats
(define pairs nil)    ; a dictionary with those elements as keys
(define text nil)     ; about SIZE characters
(define codes nil)    ; code points of every length in UTF-8
(define bytes nil)    ; the UTF-8 byte values of about SIZE / 3 code points
(define argv nil)     ; options and file names

(define (build-inputs n)
  (set size n)
  (set numbers (urange 1 n))
  (set items (addprefix ["item %"] (subst 5 0 6 1 numbers)))
  (set pairs (join (subst "%" "!8" items) (addprefix "!=" numbers)))
  (set text (concat-vec (repeat-words ["a" "B" " " "é" "," "%" "s" "!" "\n" "0"] n)))
  (set codes (repeat-words [65 233 8364 128512] n))
  (set bytes (repeat-words [65 195 169 226 130 172 240 159 152 128] n))
  (set argv (repeat-words ["-v" "a file" "-o" "out" "-bad"] n)))

(define (second a b)
  b)

(define `(run expr)
  (lambda () expr))

(define runs
  {nothing: (run nil),

   append: (run (append items items)),
   assoc: (run (assoc "absent" items)),
   assoc-initial: (run (assoc-initial "absent" items)),
   assoc-vec: (run (assoc-vec ["absent"] items)),
   butlast: (run (butlast items)),
   concat-vec: (run (concat-vec items ", ")),
   conj: (run (conj items "x")),
   cons: (run (cons "x" items)),
   foldl: (run (foldl second nil items)),
   foldr: (run (foldr (lambda (item _) item) nil items)),
   index-of: (run (index-of numbers size)),
   indices: (run (indices items)),
   intersperse: (run (intersperse "x" items)),
   last: (run (last items)),
   permute: (run (permute numbers nil "x")),
   repeat-words: (run (repeat-words "a b c" size)),
   reverse: (run (reverse items)),
   select-vec: (run (select-vec identity items)),
   select-words: (run (select-words identity items)),
   sort-by: (run (sort-by identity items)),
   split: (run (split "," text)),
   uniq: (run (uniq items)),
   urange: (run (urange 1 size)),
   vec-intersect: (run (vec-intersect items items)),
   vec-or: (run (vec-or items)),
   vec-subtract: (run (vec-subtract items items)),
   while: (run (while (lambda (n) (filter-out size n)) 1+ 0)),

   dict-collate: (run (dict-collate pairs)),
   dict-compact: (run (dict-compact pairs)),
   dict-find: (run (dict-find "absent" pairs)),
   dict-get: (run (dict-get "absent" pairs)),
   dict-keys: (run (dict-keys pairs)),
   dict-remove: (run (dict-remove "item %1" pairs)),
   dict-set: (run (dict-set "item %1" 1 pairs)),
   dict-values: (run (dict-values pairs)),

   format: (run (format items)),
   format-dict: (run (format pairs)),
   vsprintf: (run (vsprintf (string-repeat "%s," size) items)),
   vsprintfx: (run (vsprintfx (string-repeat "%x," size) items "x" second)),

   bytes-from-bytecodes: (run (bytes-from-bytecodes bytes)),
   gen-polysub: (run ((gen-polysub items numbers) "item %1")),
   string-from-bytecodes: (run (string-from-bytecodes bytes)),
   string-len: (run (string-len text)),
   string-lower: (run (string-lower text)),
   string-repeat: (run (string-repeat "ab" size)),
   string-slice: (run (string-slice 2 size text)),
   string-to-bytecodes: (run (string-to-bytecodes text)),
   string-to-bytes: (run (string-to-bytes text)),
   string-to-chars: (run (string-to-chars text)),
   string-upper: (run (string-upper text)),

   utf8-decode: (run (utf8-decode bytes)),
   utf8-encode: (run (utf8-encode codes)),

   getopts: (run (getopts argv "-v -o=")),

   gen-lex: (run ((gen-lex ["," " " 0]) text)),
   lex: (run (lex text ["," " " 0])),
   un-lex: (run (un-lex items))})

(define (main [name n rounds])
  (cond ((not name)
         (print (concat-vec (dict-keys runs) "\n")))
        ((and (dict-find name runs) (word-index? n))
         (build-inputs n)
         (let ((function (dict-get name runs)))
           (foreach (_ (urange 1 (or rounds 1)))
             (function)
             nil))
         nil)
        (else
         (error "usage: scaling.scm [NAME SIZE [ROUNDS]]"))))
