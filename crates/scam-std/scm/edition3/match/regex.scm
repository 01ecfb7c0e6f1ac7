;; Running a compiled regular expression.
;;
;; This is Pike's machine. It reads the text once, and keeps every way in which the expression
;; could still match, best first. Such a *path* is one word: the number of an instruction, and then
;; `/N@P` for each slot N in which it has saved a position P. Slots `Gs` and `Ge` are the start and
;; the end of group G.

(require "core")
(require "string")

;; A program is a vector: the number of its first instruction, the vector of its groups from 0, 1
;; if it can match only at the start, and then the instructions. An instruction's number is its
;; position there, and NEXT is such a number.
;;
;; | instruction | effect |
;; | --- | --- |
;; | `Take` | reads a character that is in the set CHARS, or if WANTED is 0, one that is not |
;; | `Fork` | tries NEXT, and then OTHER |
;; | `Save` | notes the position |
;; | `Check` | goes on only at this kind of PLACE: `start`, `end`, `edge` or `inside` |
;; | `Accept` | ends a match |
;;
;; A set is a vector of characters, where a range beyond ASCII is the word `LOW!-HIGH`.
(data match.Instruction &public
  (Take &word next &word wanted &list chars)
  (Fork &word next &word other)
  (Save &word next &word slot)
  (Check &word next &word place)
  (Accept))

(define word-characters &public
  (._. "0 1 2 3 4 5 6 7 8 9 _"
       "A B C D E F G H I J K L M N O P Q R S T U V W X Y Z"
       "a b c d e f g h i j k l m n o p q r s t u v w x y z"))

;; True if the word A sorts no later than B. For UTF-8, that is the order of the code points.
(define (in-order? a b) &public
  (eq? (.. "x" a) (firstword (sort (.. "x" a " x" b)))))

(define (in-set? char chars)
  (or (findstring (._. "" char "") (._. "" chars ""))
      (and (findstring "!-" chars)
           (strip (foreach (item chars)
                    (let (([low high] (subst "!-" " " item)))
                      (and high (in-order? low char) (in-order? char high))))))))

;;; The machine

(define program nil)

;; The number of characters read, the last of them if any, and the one to come if any.
(define position nil)
(define behind nil)
(define ahead nil)

;; The instructions that some path has reached at this position.
(define reached nil)

;; The paths that have read the last character.
(define paths nil)

;; The first instruction, for as long as a match could still start; then nil.
(define start nil)

;; The saves of the best match so far.
(define best nil)

;; True once a match ends here, which makes the paths that come after it worthless.
(define settled? nil)

(define (at-place? place)
  (define `(word? char) (filter word-characters char))
  (cond ((filter "start" place) (not behind))
        ((filter "end" place) (not ahead))
        (else (xor (xor (word? behind) (word? ahead)) (filter "inside" place)))))

;; Gives the paths that go on from instruction AT, with SAVES, to read the character ahead.
(define (advance at saves)
  (when (not (or settled? (filter at reached)))
    (set reached (._. reached at))
    (strip
     (case (nth at program)
       ((Take next wanted chars)
        (if (and ahead (filter wanted (if (in-set? ahead chars) 1 0)))
            (.. next saves)))
       ((Fork next other) (._. (advance next saves) (advance other saves)))
       ((Save next slot)
        (define `others (subst " " "/" (filter-out (.. slot "@%") (subst "/" " " saves))))
        (advance next (.. "/" slot "@" position "/" others)))
       ((Check next place) (if (at-place? place) (advance next saves)))
       ((Accept) (set best saves) (set start nil) (set settled? 1))))))

;; Moves on to the position NEW-POSITION, in front of the encoded character CHAR.
(define (read-character new-position char)
  (set position new-position)
  (set behind ahead)
  (set ahead char)
  (set reached nil)
  (set settled? nil)
  (set paths (strip
              (foreach (path (._. paths start))
                (foreach (at (firstword (subst "/" " " path)))
                  (advance at (patsubst (.. at "%") "%" path))))))
  (if (filter 1 (word 3 program)) (set start nil)))

(define (group-text group chars)
  (define `(saved end) (filtersub (.. group end "@%") "%" (subst "/" " " best)))
  (if (saved "e")
      (concat-vec (wordlist (1+ (saved "s")) (saved "e") chars))))

(define (run chars)
  (set ahead nil)
  (set paths nil)
  (set start (word 1 program))
  (set best nil)
  (foreach (pair (join (addsuffix "!|" (._. 0 (indices chars))) chars))
    (if (or paths start)
        (read-character (word 1 (subst "!|" " " pair)) (word 2 (subst "!|" " " pair)))))
  (if best
      (for (group (nth 2 program)) (group-text group chars))))

;; A pattern asks for its match once to test it, and again for each group.
(define latest-text nil)
(define latest-result nil)

;; Gives the vector of the first match of the program COMPILED in TEXT and of its groups, or nil.
(define (search compiled text) &public
  (when (not (and (eq? compiled program) (eq? text latest-text)))
    (set program compiled)
    (set latest-text text)
    (set latest-result (run (string-to-chars text))))
  latest-result)
