;; The tree of a document, which is one word so that `subst` can cut out any part of it.
;;
;; A *nest* says what a place is inside: it is the brackets that are open there, the innermost
;; first. A *node* is `!.`, and then either the text of a scalar or the children. Each child comes
;; after a mark that holds its nest, which no deeper mark does. So `{"k": [7]}` is
;; `!.!<{>!.k!<{=!.!<[{>!.7`. Escapes stay as they are until their part of the tree is wanted, and
;; `!.` may stand anywhere.

(require "../core/dict.scm")
(require "../core/digits.scm")
(require "../core/long.scm")
(require "../core/number.scm")
(require "escapes.scm")
(require "source.scm")

;; The mark before an element or a key that is in NEST.
(define `(child-mark nest)
  &public
  (.. "!<" nest ">"))

;; The mark after a key that is in NEST.
(define `(value-mark nest)
  &public
  (.. "!<" nest "="))

;; A key may occur again. In JSON its last value counts, whereas the values of a TOML table are
;; parts of it, to be joined: MERGE? says which.
(define `(combine values merge?)
  (if merge? (run-together values) (lastword values)))

;; Return DICT with one pair for each key, in order of first appearance.
(define (unique-keys dict merge?)
  &public
  (if (filter (words dict) (words (sort (dict-keys dict))))
      dict
      (foreach (pair (dict-collate dict))
        (.. (firstword (subst "!=" "!= " pair)) (combine (dict-value pair) merge?)))))

;; In the following, NEST is that of NODE itself.

(define `(has? bracket node nest)
  (findstring (child-mark (.. bracket nest)) node))

(define `(elements node nest)
  (rest (subst (child-mark (.. "[" nest)) " " node)))

;; Return the list of each key of NODE, with `!=` at its end, and its value.
(define `(keys-and-values node nest)
  (rest (subst (child-mark (.. "{" nest)) " " (value-mark (.. "{" nest)) "!= " node)))

;; Return the dictionary of the list KEYS and of the values in the result ALL of `keys-and-values`.
(define `(pair-up keys all)
  (join (patsubst "!=" "!.!=" (subst "!." "" "%" "!8" keys)) (drop-words "%!=" all)))

;; Return the value of NODE, which has no escapes, as one encoded word.
(define (encode-node node nest merge?)
  (define `(encode list)
    (subst "!" "!1" " " "!0" list))
  (define `(scalar child)
    (or (subst "!." "" child) "!."))
  (define `(inside bracket child)
    (if (findstring "!<" child) (encode-node child (.. bracket nest) merge?) (scalar child)))

  (cond ((has? "[" node nest)
         (encode (foreach (element (elements node nest))
                   (inside "[" element))))
        ((has? "{" node nest)
         (let ((all (keys-and-values node nest)))
           (encode (foreach (pair (unique-keys (pair-up (matching "%!=" all) all) merge?))
                     (.. (firstword (subst "!=" "!= " pair))
                         (foreach (child (lastword (subst "!=" " " pair)))
                           (inside "{" child)))))))
        (else (scalar node))))

;; Return true if `word` can take N, and a list could be that long.
(define `(index? n)
  (and (word-index? n) (not (word 9 (spread-digits n)))))

;; Return the value of NODE for the encoded KEY.
(define (member-of key node nest merge?)
  (let ((all (keys-and-values node nest)))
    (define `dict (pair-up (unescape (matching "%!=" all)) all))
    (define `pattern (.. (subst "%" "!8" key) "!=%"))

    (combine (patsubst pattern "%" (matching pattern dict)) merge?)))

(define (follow-path path node nest merge?)
  (define `step (firstword path))

  (cond ((not (and step node)) (promote (encode-node (unescape node) nest merge?)))
        ((has? "[" node nest)
         (if (index? step)
             (follow-path (rest path) (word step (elements node nest)) (.. "[" nest) merge?)))
        (else (follow-path (rest path) (member-of step node nest merge?) (.. "{" nest) merge?))))

;; Return the value at PATH in TREE.
(define `(value-at path tree merge?)
  &public
  (follow-path path (.. "!." tree) nil merge?))
