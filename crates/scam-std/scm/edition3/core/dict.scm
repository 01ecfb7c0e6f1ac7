;; Dictionaries. A key may occur more than once, and then its first pair is the one that counts.

(require "digits.scm")
(require "long.scm")
(require "number.scm")
(require "value.scm")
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
  &public
  (promote (subst "!8" "%" (firstword (subst "!=" " " pair)))))

;; Return the value of PAIR, or of the first pair of a dictionary.
(define (dict-value pair)
  &public
  (nth 2 (subst "!=" " " pair)))

;; Return the first pair in DICT that has KEY, or nil.
(define (dict-find key dict)
  &public
  (firstword (matching (key-pattern key) dict)))

;; Return the value of KEY in DICT, even if it is nil, or DEFAULT if no pair has KEY. It is one call
;; of `filter`, so before Make 4.4 a DICT of more than 150,000 pairs needs `dict-find`.
;;
;;     (dict-get "b" {a: 1, b: 2})  ; 2
(define (dict-get key dict ?default)
  &public
  (dict-value (or (filter (key-pattern key) dict)
                  (if default {default: default}))))

;; Return DICT without the pairs that have KEY.
(define (dict-remove key dict)
  &public
  (drop-words (key-pattern key) dict))

;; Return a pair of KEY and VALUE, followed by the pairs of DICT that have other keys.
;;
;;     (dict-set "b" 3 {a: 1, b: 2})  ; {b: 3, a: 1}
(define (dict-set key value dict)
  &public
  (strip (._. {=key: value} (dict-remove key dict))))

;; Return the vector of the keys of DICT, one for each pair.
(define (dict-keys dict)
  &public
  (subst "!8" "%" (keys-with "" dict)))

;; Return the vector of the values of DICT, one for each pair.
(define (dict-values dict)
  &public
  (drop-words "%!=" (subst "!=" "!= " dict)))

;; Return COUNT words that start with `!#` and are in rising order as text.
(define (ranks count)
  (addprefix "!#" (if (word count (nth-rest 10 small-numbers))
                      (wordlist 1 count (nth-rest 10 small-numbers))
                      (rest (urange (.. 1 (zero-digits count)) (.. 1 count))))))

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

;; Return DICT with only the first pair for each key. If DICT is empty, return RESULT.
;;
;;     (dict-compact {a: 1, b: 2, a: 3})  ; {a: 1, b: 2}
(define (dict-compact dict ?result)
  &public
  (let ((keys (key-halves dict)))
    (cond ((not keys) result)
          ((eq? (words keys) (words (sort keys))) (strip dict))
          (else
           (let ((groups (group-values keys (dict-values dict))))
             ;; Mark each value with `!-`, except the first of each group.
             (define `marked
               (subst " " " !-" "!-!| !-" "" (._. "" "!|" (patsubst "%!=" "!|" groups))))
             (join (matching "%!=" groups) (drop-words "!-%" marked)))))))

;; Return a dictionary that gives, for each key of DICT, the vector of all its values. Keys are in
;; order of first appearance.
;;
;;     (dict-collate {a: 1, b: 2, a: 3})  ; {a: [1 3], b: [2]}
(define (dict-collate dict)
  &public
  (if (firstword dict)
      (let ((groups (group-values (key-halves dict) (dict-values dict))))
        ;; Encode all the values as one word, and cut that where the keys stood.
        (define `vectors
          (subst "!0!1|!0" " " [(.. (patsubst "%!=" "!|" groups) " ")]))
        (join (matching "%!=" groups) vectors))))
