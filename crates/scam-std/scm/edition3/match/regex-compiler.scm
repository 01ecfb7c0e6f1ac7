;; Turning a regular expression into a program for `regex.scm`. This happens at compile time.

(require "core")
(require "string")
(require "regex-parser.scm")
(require "regex.scm")

(data match.Compiled &public
  (Regex &word groups &list program)
  (BadRegex message))

(define `size-limit 2000)

;; The program so far. Three words keep the places of its heading.
(define code nil)

;; Adds INSTRUCTION, and gives its number.
(define (emit instruction)
  (if (word size-limit code)
      (complain "it is too large, once its repeats are written out"))
  (set code (conj code instruction))
  (words code))

(define (patch number instruction)
  (set code (append (butlast (wordlist 1 number code))
                    [instruction]
                    (rest (nth-rest number code)))))

(declare (translate node next))

(define (fork lazy? again next)
  (if lazy? (Fork next again) (Fork again next)))

;; Any number of NODE, but at least one.
(define (translate-loop node lazy? next)
  (let ((loop (emit nil)))
    (let ((start (translate node loop)))
      (patch loop (fork lazy? start next))
      start)))

(define (translate-repeat least most lazy? node next)
  (define `(times count) (repeat-words "x" count))
  (define `(optional start) (emit (fork lazy? start next)))
  (define `(copies tally after) (foldl (lambda (then _) (translate node then)) after tally))

  (cond (most (copies (times least)
                      (foldl (lambda (then _) (optional (translate node then)))
                             next
                             (nth-rest (1+ least) (times most)))))
        ((times least) (copies (rest (times least)) (translate-loop node lazy? next)))
        (else (optional (translate-loop node lazy? next)))))

;; Emits the instructions that match NODE and go on to NEXT, and gives the number of the first.
(define (translate node next)
  (case (if complaint nil node)
    ((Chars wanted chars) (emit (Take next wanted chars)))
    ((Place place) (emit (Check next place)))
    ((Sequence nodes) (foldr translate next nodes))
    ((Choice one other) (emit (Fork (translate one next) (translate other next))))
    ((Group number inner)
     (emit (Save (translate inner (emit (Save next (.. number "e")))) (.. number "s"))))
    ((Repeat least most lazy? inner) (translate-repeat least most lazy? inner next))
    (_ next)))

;; 1 if NODE plainly can match only at the start of the text.
(define (anchored? node)
  (case node
    ((Place place) (eq? place "start"))
    ((Sequence [head]) (anchored? head))
    ((Choice one other) (and (anchored? one) (anchored? other)))
    ((Group _ inner) (anchored? inner))))

;; Gives the encoded characters that every match of NODE has in a row, with `!|` wherever other text
;; can come between them.
(define (fixed-chars node)
  (case node
    ((Chars wanted chars)
     (if (and (filter 1 wanted) (not (rest chars)) (not (findstring "!-" chars)))
         (firstword chars)
         "!|"))
    ((Place _) nil)
    ((Sequence nodes) (concat-for (inner nodes "") (fixed-chars inner)))
    ((Group _ inner) (fixed-chars inner))
    ((Repeat least _ _ inner) (.. "!|" (if (filter-out 0 least) (fixed-chars inner)) "!|"))
    (_ "!|")))

;; Gives a vector of strings that a text must hold to match the regular expression TEXT, the longest
;; first. Looking for them costs far less than a search.
(define (required-texts text) &public
  (define `(length part) (subst " " "" (patsubst "%" "x" (string-to-chars part))))
  (wordlist 1 3 (reverse (sort-by length (subst "!|" " " (fixed-chars (parse-regex text)))))))

;; Gives the `Regex` for TEXT, or a `BadRegex` that says what is wrong with it.
(define (compile-regex text) &public
  (set code [nil nil nil])
  (let ((tree (parse-regex text)))
    (let ((entry (translate tree (emit (Accept)))))
      (define `heading [entry (cons 0 (urange 1 group-count)) (anchored? tree)])
      (if complaint
          (BadRegex complaint)
          (Regex group-count (append heading (nth-rest 4 code)))))))
