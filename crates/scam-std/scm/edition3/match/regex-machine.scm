;; The instructions of a regular expression, and what one character does to a search.
;;
;; This is Pike's machine. It keeps every way in which the expression could still match, best first.
;; Such a *path* is the number of the instruction at which it waits. A *state* is one word: what
;; kind of character was read last, and then the paths, with a `.` before each. The path `+` stands
;; for a match that is yet to start.
;;
;; A *trail* tells where a path has come from in one step: the position of its parent in the state
;; before, or 0 for a new match, and then `/SLOT` for each slot in which it has saved the position.
;; Slots `Gs` and `Ge` are the start and the end of group G.

(require "core")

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
;; The word `!^A!^B...` stands for every character but A, B and so on.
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

(define (stands-for? item char)
  (cond ((filter "!^%" item) (not (findstring (.. "!^" char "!^") (.. item "!^"))))
        ((findstring "!-" item)
         (let (([low high] (subst "!-" " " item)))
           (and (in-order? low char) (in-order? char high))))))

(define (has-char? chars char)
  (or (findstring (._. "" char "") (._. "" chars ""))
      (and (or (findstring "!-" chars) (findstring "!^" chars))
           (strip (foreach (item chars) (stands-for? item char))))))

;;; The machine

(define program &public nil)

;; The kinds of character are `s` for none, `w` for a word character, and `o` for any other.
(define `first-state &public "s.+")

;; The kind of the character that was read last, and the encoded character to come, if any.
(define kind-behind nil)
(define char-ahead nil)

;; The instructions that some path has reached in this step.
(define visited nil)

;; The trail of a match that ends here, which makes the paths that come after it worthless.
(define accepted nil)

(define `word-ahead?
  (filter word-characters char-ahead))

(define (is-here? place)
  (cond ((filter "start" place) (filter "s" kind-behind))
        ((filter "end" place) (not char-ahead))
        (else (xor (xor (filter "w" kind-behind) word-ahead?) (filter "inside" place)))))

;; Gives `PATH:TRAIL` for each way from instruction AT that reads the character ahead.
(define (ways-on at trail)
  (when (not (or accepted (filter at visited)))
    (set visited (._. visited at))
    (case (nth at program)
      ((Take next wanted chars)
       (if (and char-ahead (filter wanted (if (has-char? chars char-ahead) 1 0)))
           (.. next ":" trail)))
      ((Fork next other) (._. (ways-on next trail) (ways-on other trail)))
      ((Save next slot) (ways-on next (.. trail "/" slot)))
      ((Check next place) (if (is-here? place) (ways-on next trail)))
      ((Accept) (set accepted trail)))))

;; Only a program that looks for the edges of words needs more states to tell them from the rest.
(define `kind-ahead
  (if (and word-ahead? (or (findstring "edge" program) (findstring "inside" program))) "w" "o"))

(define (step-along ways starting?)
  (define `(parts n) (foreach (way ways) (word n (subst ":" " " way))))
  (define `paths (._. (parts 1) (if (and starting? (not accepted) (not (nth 3 program))) "+")))
  (._. (subst " " "." (strip (._. kind-ahead paths)))
       (.. accepted ":" (if (not (eq? (parts 2) (indices ways))) (subst " " "," (parts 2))))))

;; Gives two words: the state that follows STATE at the encoded character CHAR, and
;; `ACCEPTED:TRAILS`. ACCEPTED is the trail of the match that ends before CHAR, if one does. TRAILS
;; are those of the new paths, with commas between; they are left out if each path just goes on.
(define (next-step state char) &public
  (let (([kind ...paths] (subst "." " " state)))
    (set kind-behind kind)
    (set char-ahead (filter-out [nil] char))
    (set visited nil)
    (set accepted nil)
    (step-along (strip (foreach (n (indices paths))
                         (if (filter "+" (word n paths))
                             (ways-on (word 1 program) 0)
                             (ways-on (word n paths) n))))
                (filter "+" paths))))
