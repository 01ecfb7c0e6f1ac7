;; Reading a regular expression into a tree.

(require "core")
(require "string")
(require "../string/tables.scm")
(require "regex.scm")

;; `Chars` and `Place` are as the instructions `Take` and `Check`. MOST is nil if there is no
;; limit.
(data match.Node &public
  (Chars &word wanted &list chars)
  (Place &word place)
  (Sequence &list nodes)
  (Choice one other)
  (Group &word number &list node)
  (Repeat &word least most lazy? &list node))

;; What is left to read, as a vector of characters.
(define input nil)

;; The letters of the `(?i)` at the start.
(define flags nil)

(define group-count &public 0)

;; The first thing that was found wrong, or nil.
(define complaint &public nil)

;; Notes MESSAGE, and ends the reading.
(define (complain message) &public
  (set complaint (or complaint message))
  (set input nil))

(define `peek (firstword input))

(define (take)
  (set input (rest input) peek))

;; Reads the characters of TEXT, and gives true, if they come next.
(define (accept text)
  (let ((chars (string-to-chars text)))
    (if (eq? chars (wordlist 1 (words chars) input))
        (set input (rest (nth-rest (words chars) input)) 1))))

;; Reads as far as the next character that is not one of CHARS, and gives what it has read.
(define (take-while chars)
  (if (filter chars peek)
      (.. (take) (take-while chars))))

;;; Sets

;; The set of all the characters but CHARS. It has two words, as every class has more than one.
(define (all-but chars)
  (define `item (subst " " "" (addprefix "!^" chars)))
  (._. item item))

;; The set of the encoded characters from LOW to HIGH. The table of every byte costs a process, so
;; it is kept for a range that starts or ends in a control character.
(define (char-range low high)
  (define `(plain? char) (or (in-order? "¡" char) (vec-intersect char (nth-rest 32 ascii-bytes))))
  (let ((ascii (if (and (plain? low) (plain? high)) ascii-bytes (wordlist 1 127 all-bytes))))
    (define `(code char) (filter-out 0 (index-of ascii (promote char))))
    (or (cond ((code high) (if (code low) (wordlist (code low) (code high) ascii)))
              ((code low) (._. (nth-rest (code low) ascii) (.. "~!-" high)))
              ((in-order? low high) (.. low "!-" high)))
        (complain (.. "the range " (promote low) "-" (promote high) " is backwards")))))

(define (named-set name)
  (define `digits (char-range 0 9))
  (define `letters (._. (char-range "A" "Z") (char-range "a" "z")))
  (define `visible (char-range ["!"] "~"))
  (define `(is? names) (filter names name))

  (cond ((is? "digit d") digits)
        ((is? "word w") word-characters)
        ((is? "space s") [" " "\t" "\n" "\x0b" "\x0c" "\x0d"])
        ((is? "alpha") letters)
        ((is? "alnum") (._. digits letters))
        ((is? "upper") (char-range "A" "Z"))
        ((is? "lower") (char-range "a" "z"))
        ((is? "xdigit") (._. digits "A B C D E F a b c d e f"))
        ((is? "blank") [" " "\t"])
        ((is? "graph") visible)
        ((is? "print") (cons " " visible))
        ((is? "punct") (vec-subtract visible (._. digits letters)))
        ((is? "cntrl") (vec-subtract (wordlist 1 127 all-bytes) (cons " " visible)))
        (else (complain (.. "there is no class [:" name ":]")))))

;; Reads what follows a backslash, and gives the set that it stands for.
(define (read-escape)
  (let ((char (take)))
    (cond ((not char) (complain "it ends in a backslash"))
          ((filter "d w s" char) (named-set char))
          ((filter "D W S" char) (all-but (named-set (string-lower char))))
          ((filter "n t r f v" char)
           [(dict-get char {n: "\n", t: "\t", r: "\x0d", f: "\x0c", v: "\x0b"})])
          ((filter (filter-out "_" word-characters) char)
           (complain (.. "\\" char " is not known")))
          (else char))))

(define (read-member)
  (cond ((accept "[:")
         (let ((name (take-while word-characters)))
           (if (accept ":]")
               (named-set name)
               (complain "a [: has no :]"))))
        ((accept "\\") (read-escape))
        (input (take))
        (else (complain "a [ has no ]"))))

;; Reads the members of a bracket, and its `]`. The first member may itself be `]`.
(define (read-members)
  (let ((low (read-member)))
    (define `range? (and (not (rest low)) (filter-out "]" (word 2 input)) (accept "-")))
    (._. (if range?
             (let ((high (read-member)))
               (if (rest high)
                   (complain "a range cannot end in a class")
                   (char-range low high)))
             low)
         (if (not (or complaint (accept "]"))) (read-members)))))

(define (chars-node wanted chars)
  (define `letters (filter word-characters chars))
  (Chars wanted (append chars (if (findstring "i" flags)
                                  (._. (string-lower letters) (string-upper letters))))))

;;; Expressions

(declare (read-choice))

(define (read-parenthesized)
  (let ((node (read-choice)))
    (if (accept ")") node (complain "a ( has no )"))))

(define (read-group)
  (cond ((accept "?:") (read-parenthesized))
        ((accept "?") (complain "(? can start only (?: or, at the very start, flags"))
        (else (set group-count (1+ group-count))
              (let ((number group-count))
                (Group number (read-parenthesized))))))

(define (read-atom)
  (cond ((accept "(") (read-group))
        ((accept "[^") (chars-node 0 (read-members)))
        ((accept "[") (chars-node 1 (read-members)))
        ((accept ".") (Chars 0 (if (findstring "s" flags) nil ["\n"])))
        ((or (accept "^") (accept "\\A")) (Place "start"))
        ((or (accept "$") (accept "\\z")) (Place "end"))
        ((accept "\\b") (Place "edge"))
        ((accept "\\B") (Place "inside"))
        ((accept "\\") (chars-node 1 (read-escape)))
        ((filter "* + ?" peek) (complain (.. "there is nothing for " peek " to repeat")))
        (else (chars-node 1 (take)))))

(define (read-count)
  (let ((digits (take-while "0 1 2 3 4 5 6 7 8 9")))
    (cond ((word 4 (string-to-chars digits)) (complain "a count has more than three digits"))
          (digits (words (repeat-words "x" digits))))))

;; Reads what follows a `{`, and gives `[LEAST MOST]`.
(define (read-bounds)
  (let ((least (read-count)))
    (let ((most (if (accept ",") (read-count) least)))
      (cond ((not (accept "}")) (complain "a { has no }"))
            ((and most (word (1+ most) (repeat-words "x" least)))
             (complain (.. "the counts in {" least "," most "} are backwards")))
            (else [least most])))))

;; A `{` that no digit follows stands for itself.
(define (read-repeat node)
  (let ((bounds (cond ((accept "*") [0 nil])
                      ((accept "+") [1 nil])
                      ((accept "?") [0 1])
                      ((and (filter "0 1 2 3 4 5 6 7 8 9" (word 2 input)) (accept "{"))
                       (read-bounds)))))
    (if bounds
        (Repeat (nth 1 bounds) (nth 2 bounds) (accept "?") node)
        node)))

(define (read-sequence ?nodes)
  (if (filter-out "| )" peek)
      (read-sequence (conj nodes (read-repeat (read-atom))))
      (Sequence nodes)))

(define (read-choice)
  (let ((node (read-sequence)))
    (if (accept "|")
        (Choice node (read-choice))
        node)))

;; Gives the tree of the regular expression TEXT, and sets `group-count` and `complaint`.
(define (parse-regex text) &public
  (set input (string-to-chars text))
  (set group-count 0)
  (set complaint nil)
  (set flags (firstword (foreach (letters "i s is si")
                          (if (accept (.. "(?" letters ")")) letters))))
  (let ((node (read-choice)))
    (if input (complain "a ) has no ("))
    (Group 0 node)))
