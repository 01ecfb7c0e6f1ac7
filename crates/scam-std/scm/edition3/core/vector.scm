;; Building vectors, taking them apart, and walking them.

(require "digits.scm")
(require "encoded.scm")
(require "long.scm")

;; Return VEC in normal form: one space between words, and none at either end.
(define `(strip vec)
  &public
  (native-strip vec))

;; Return VEC with ITEM added at the front.
(define (cons item vec)
  &public &known &pure (&takes any vector)
  (.. [item] (if vec " ") vec))

;; Return VEC with ITEM added at the end.
(define (conj vec item)
  &public &known &pure (&takes vector)
  (.. vec (if vec " ") [item]))

;; Return the words of all the arguments, in normal form. It takes any number of vectors, word
;; lists or dictionaries.
;;
;;     (append [1 2] nil [3])  ; [1 2 3]
(define (append ?a ?b ?c ?d ?e ?f ?g ?h ...others)
  &public &known &pure (&takes vector vector)
  ;; Make passes eight arguments as they are, so naming them saves packing them in a vector.
  (strip (._. a b c d e f g h (if others (promote others)))))

;; Return the last element of VEC, or nil if it is empty.
(define (last vec)
  &public &pure (&takes vector)
  (promote (lastword vec)))

;; Return VEC without its last word.
(define (butlast vec)
  &public &known &pure (&takes vector) (&gives words-of-last)
  (wordlist 2 (words vec) (._. "x" vec)))

(define `(reverse-ten list)
  (foreach (n "10 9 8 7 6 5 4 3 2 1")
    (word n list)))

;; Reverse LIST as at most ten blocks, the size of which is 10 followed by ZEROS.
(define (reverse-blocks list zeros)
  (if list
      (foreach (n "10 9 8 7 6 5 4 3 2 1")
        (let ((block (wordlist (.. (word n digits) zeros 1) (.. n zeros 0) list)))
          (if zeros
              (reverse-blocks block (patsubst "0%" "%" zeros))
              (if block (reverse-ten block)))))))

;; The positions of a short list, last first. Make copies a list for each word that it picks out.
(define countdown
  "32 31 30 29 28 27 26 25 24 23 22 21 20 19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1")

;; Return the words of VEC, last first.
(define (reverse vec)
  &public &known &pure (&takes vector) (&gives words-of-last)
  (define `positions
    (wordlist (word (words (._. 1 vec)) (._. 33 countdown)) 32 countdown))

  (if (word 33 vec)
      (strip (reverse-blocks vec (patsubst "00%" "%" (zero-digits (words vec)))))
      (foreach (n positions)
        (word n vec))))

;; Join the elements of VEC, with DELIM between them. VEC must be in normal form.
;;
;;     (concat-vec ["a" "b c"] ", ")  ; "a, b c"
(define (concat-vec vec ?delim)
  &public &known &pure (&takes vector delimiter)
  (promote (subst " " (if delim [delim]) vec)))

;; Return the vector of the pieces of STR around each occurrence of DELIM, which must not be nil.
;; There is always one piece more than there are occurrences.
;;
;;     (split "," "a,,b c")  ; ["a" "" "b c"]
(define (split delim str)
  &public &known &pure (&takes delimiter text) (&gives vector)
  (define `pieces
    (if str (subst-encoded [delim] " " [str])))

  ;; An empty piece shows as two spaces. Matches do not overlap, so one pass fills every other gap.
  (strip (subst "  " " !. " "  " " !. " (.. " " pieces " "))))

;; Return VEC with VALUE added between its elements. VEC must be in normal form.
;;
;;     (intersperse 0 [1 2 3])  ; [1 0 2 0 3]
(define (intersperse value vec)
  &public &pure (&takes delimiter vector)
  (subst " " (.. " " [value] " ") vec))

(define (cycle list n)
  (wordlist 1 n (if (word n list)
                    list
                    (cycle (._. list list list list list list) n))))

;; Return N words, going round LIST as often as it takes. Return nil if N is zero or negative, or
;; if LIST is empty.
;;
;;     (repeat-words "a b" 5)  ; "a b a b a"
(define (repeat-words list n)
  &public
  (and (filter-out "-%" (subst 0 "" n))
       (firstword list)
       (cycle (strip list) n)))

;; Return every word that is PREFIX followed by words of LIST: one word, and one more for each `0`
;; in ZZ. The last position varies fastest.
;;
;;     (permute "a b" 0)  ; "aa ab ba bb"
(define (permute list zz ?prefix)
  &public
  (if (filter "0%" zz)
      (foreach (w list)
        (permute list (patsubst "0%" "%" zz) (.. prefix w)))
      (addprefix prefix list)))

;; Return the elements of VEC in rising order of `(KEY-FN element)`, and in their own order where
;; keys are equal. Order is by bytes, as with `sort`, and identical elements appear once.
;;
;;     (sort-by (lambda (row) (nth 2 row)) [["a" 2] ["b" 1]])  ; [["b" 1] ["a" 2]]
(define (sort-by key-fn vec)
  &public (&takes function vector)
  ;; `!!` sorts before every encoded byte. Make compares the first byte of a word as signed, so all
  ;; words start alike.
  (define `keyed
    (foreach (w vec)
      (.. "k" [(key-fn (promote w))] "!!" w)))

  (drop-words "%!!" (subst "!!" "!! " (sort keyed))))

;; The function of the innermost fold that is running.
(define folder nil)

;; A fold reads this just before it calls its function and assigns it just after, so that function
;; is free to start another fold.
(define accumulator nil)

;; Assign `(folder A B)` to `accumulator`. Given to `call`, `if` expands its argument once more, so
;; `folder` runs on the arguments of this call and needs none of its own. The name tells it
;; how many there are.
(define (fold-step/2 a b)
  (set accumulator (native-call "if" nil nil folder)))

;; Tells the debugger and the profiler which function `fold-step/2` runs, and where its result goes.
(define fold-step/2.relays (.. (native-name folder) " " (native-name accumulator)))

;; Evaluate STEPS as a fold with the function F and the initial value Z.
(define `(folding f z steps)
  (let-global ((folder f))
    (set accumulator z)
    steps
    accumulator))

;; Combine the elements of VEC from the left: `(F (F Z e1) e2)` and so on. Return Z if VEC is
;; empty.
;;
;;     (foldl (lambda (text e) (.. text e)) ">" [1 2 3])  ; ">123"
(define (foldl f z vec)
  &public &known (&takes function any vector)
  (if vec
      (folding f z (for (item vec) (fold-step/2 accumulator item)))
      z))

;; Combine the elements of VEC from the right: `(F e1 (F e2 Z))` and so on. Return Z if VEC is
;; empty.
;;
;;     (foldr cons [3] [1 2])  ; [1 2 3]
(define (foldr f z vec)
  &public &known (&takes function any vector)
  (folding f z (for (item (reverse vec)) (fold-step/2 item accumulator))))
