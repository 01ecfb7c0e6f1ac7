;; Dictionaries. A key may occur more than once, and then its first pair is the one that counts.

(require "long.scm")
(require "vector.scm")

;; The `filter` pattern for the pairs that have KEY.
(define `(key-pattern key)
  (.. (subst "%" "!8" [key]) "!=%"))

;; The encoded key of each pair, with ENDING after it.
(define `(keys-with ending dict)
  (drop-words "%!|" (subst "!=" (.. ending " ") (addsuffix "!|" dict))))

;; The first half of each pair: its encoded key and the `!=`.
(define `(key-halves dict)
  (keys-with "!=" dict))

;; Return the key of PAIR, or of the first pair of a dictionary.
(define (dict-key pair)
  &public &known &pure (&takes dictionary)
  (promote (subst "!8" "%" (firstword (subst "!=" " " pair)))))

;; Return the value of PAIR, or of the first pair of a dictionary.
(define (dict-value pair)
  &public &known &pure (&takes dictionary)
  (nth 2 (subst "!=" " " pair)))

;; Return the first pair in DICT that has KEY, or nil.
(define (dict-find key dict)
  &public &pure (&takes key dictionary)
  (firstword (matching (key-pattern key) dict)))

;; Return the value of KEY in DICT, even if it is nil, or DEFAULT if no pair has KEY. It is one call
;; of `filter`, so before Make 4.4 a DICT of more than 150,000 pairs needs `dict-find`.
;;
;;     (dict-get "b" {a: 1, b: 2})  ; 2
(define (dict-get key dict ?default)
  &public &known &pure (&takes key dictionary)
  (dict-value (or (filter (key-pattern key) dict)
                  (if default {default: default}))))

;; Return DICT without the pairs that have KEY.
(define (dict-remove key dict)
  &public &pure (&takes text dictionary) (&gives words-of-last)
  (drop-words (key-pattern key) dict))

;; Return a pair of KEY and VALUE, followed by the pairs of DICT that have other keys.
;;
;;     (dict-set "b" 3 {a: 1, b: 2})  ; {b: 3, a: 1}
(define (dict-set key value dict)
  &public &known &pure (&takes text any dictionary)
  (strip (._. {=key: value} (dict-remove key dict))))

;; Return the vector of the keys of DICT, one for each pair.
(define (dict-keys dict)
  &public &pure (&takes dictionary)
  (subst "!8" "%" (keys-with "" dict)))

;; Return the vector of the values of DICT, one for each pair.
(define (dict-values dict)
  &public &pure (&takes dictionary)
  (drop-words "%!=" (subst "!=" "!= " dict)))

;; Return COUNT words in rising order as text, given some such WORDS that are all as long.
(define (rising-words count words)
  (wordlist 1 count (if (word count words)
                        words
                        (rising-words count (foreach (digit "0 1 2 3") (addprefix digit words))))))

;; Return COUNT words that start with `!#` and are in rising order as text.
(define (ranks count)
  (addprefix "!#" (rising-words count "A B C D E F G H I J K L M N O P Q R S T U V W X Y Z")))

;; Return, for each key in order of first appearance, its values and then its `KEY!=`. Looking each
;; key up would take quadratic time, so this sorts twice: by key, and back into order.
(define (group-values keys values)
  ;; KEY!=!_RANK!_VALUE for each pair, and KEY!=~ to sort after the last pair of that key.
  (define `by-key
    (sort (._. (join (join keys (addprefix "!_" (ranks (words keys)))) (addprefix "!_" values))
               (addsuffix "~" keys))))

  ;; One word for each key, starting with the rank of its first pair.
  (define `groups
    (subst " " "!_" "!=~!_" "!= " "!=~" "!="
           (drop-words "%!=" (subst "!=!_" "!= " by-key))))

  (drop-words "!#%" (subst "!_" " " (sort groups))))

;; Return the first pair for each key of DICT, whose `key-halves` are KEYS. Looking each key up would
;; take quadratic time, so this sorts twice: by key, and back into order.
(define (first-pairs keys dict)
  ;; !-KEY!=RANK!_PAIR for each pair, and !-KEY!= to sort before the first pair of that key.
  (define `by-key
    (sort (addprefix "!-" (._. keys (join (join keys (ranks (words keys))) (addprefix "!_" dict))))))

  (define `firsts
    (drop-words "!-%" (subst "!= !-" " " by-key)))

  (drop-words "%!_" (subst "!_" "!_ " (sort (subst "!=!#" "!_ !#" firsts)))))

;; Return DICT with only the first pair for each key. If DICT is empty, return RESULT.
;;
;;     (dict-compact {a: 1, b: 2, a: 3})  ; {a: 1, b: 2}
(define (dict-compact dict ?result)
  &public &pure (&takes dictionary) (&gives pairs-of-first)
  (let ((keys (key-halves dict)))
    (cond ((not keys) result)
          ((word (words (._. 1 (sort keys))) keys) (first-pairs keys dict))
          (else (strip dict)))))

;; `dict-collate` for GROUPS, which are from `group-values`.
(define (collate-groups groups)
  ;; Encode all the values as one word, and cut that where the keys stood.
  (define `vectors
    (subst "!0!1|!0" " " (subst "!" "!1" " " "!0" (.. (patsubst "%!=" "!|" groups) " "))))

  (join (matching "%!=" groups) vectors))

;; `dict-collate`, taking out one key at a time. That costs less than sorting, if the keys are few.
(define (collate-by-turns dict)
  (foreach (key (firstword (subst "!=" "!= " dict)))
    (define `values
      (patsubst (.. key "%") "%" (filter (.. key "%") dict)))

    (._. (.. key (subst "!" "!1" " " "!0" values))
         (collate-by-turns (drop-words (.. key "%") (rest dict))))))

;; Return a dictionary that gives, for each key of DICT, the vector of all its values. Keys are in
;; order of first appearance.
;;
;;     (dict-collate {a: 1, b: 2, a: 3})  ; {a: [1 3], b: [2]}
(define (dict-collate dict)
  &public &pure (&takes dictionary) (&gives collated)
  (let ((keys (key-halves dict)))
    (if (or (word 5 (sort keys)) (long? keys))
        (collate-groups (group-values keys (dict-values dict)))
        (strip (collate-by-turns dict)))))
