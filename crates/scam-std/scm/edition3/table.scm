;; Tables: places that hold a value for each key.
;;
;; A dictionary is a value, and a look-up scans it. A *table* changes, and a look-up costs one
;; variable reference. Keys and values are any strings. A table is one word, so it can be a value in
;; another. Tables last until the program ends, and those of two libraries never meet.

(require "core")
(require "core/fresh.scm")

;; Each key has a Make variable, which is simple while the key is in the table. Make 3.81 cannot
;; remove a variable, so that of a removed key is recursive, and empty.
(define `(slot table key)
  (.. "^table.." table key))

(define `(has? table key)
  (findstring "simple" (native-flavor (slot table key))))

;; The keys are also listed, encoded and in order. Make copies a list to add to it, so each hundred
;; of them move from the variable `recent` to a *shelf* of their own, whose name `shelves` lists.
(define `(recent table)
  (.. "^table.recent." table))

(define `(shelves table)
  (.. "^table.shelves." table))

(define `(listed table)
  (._. (foreach (shelf (native-value (shelves table))) (native-value shelf))
       (native-value (recent table))))

;; A removed key stays listed until the keys are next read. This variable then names the function
;; that drops it, so a program that removes nothing does not hold that function.
(define `(tidier table)
  (.. "^table.tidier." table))

;; A word for each time that the encoded KEY is listed but has been removed.
(define `(removals table key)
  (.. "^table.removals." table key))

;; It is a fatal error, in the name of the function CALLER, if TABLE is not a table.
(define (check caller table)
  (or (findstring "simple" (native-flavor (recent table)))
      (error (.. caller ": '" table "' is not a table"))))

;; Make the vector KEYS the recent ones of TABLE, or shelve them if they are many.
(define (list-keys table keys)
  (if (word 100 keys)
      (foreach (shelf (.. "^table.shelf." (fresh-word)))
        (set-native shelf keys)
        (set-native (shelves table) (._. (native-value (shelves table)) shelf))
        (set-native (recent table) nil))
      (native-eval (.. (recent "$1") " := $2"))))

(define (drop-removed-keys table)
  (let ((kept (foreach (key (listed table))
                (if (native-value (removals table key))
                    (set-native (removals table key) (rest (native-value (removals table key))))
                    key))))
    (set-native (tidier table) nil)
    (set-native (shelves table) nil)
    (list-keys table kept)))

(define (get-or key table default)
  (if (has? table key) (native-value (slot table key)) default))

;; Return the value of KEY in TABLE, even if it is nil, or DEFAULT if the table has no such key.
;;
;;     (table-get "cpu" (new-table {cpu: "m4"}))  ; "m4"
(define (table-get key table ?default)
  &public
  (if default
      (get-or key table default)
      (native-value (slot table key))))

;; Return 1 if TABLE has KEY, even with nil as its value.
(define (table-has? key table)
  &public
  (if (has? table key) 1))

(define (add-key key table)
  (check "table-set" table)
  (list-keys table (._. (native-value (recent table)) [key])))

;; Give KEY the VALUE in TABLE, and return nil. A key that is there already keeps its place.
(define (table-set key value table)
  &public
  ;; Calling by name keeps the code for a new key out of the way of the others.
  (.. (if (not (has? table key)) (native-call (native-name add-key) key table))
      (native-eval (.. (slot "$3" "$1") " := $2"))))

;; Take KEY out of TABLE if it is there, and return nil.
(define (table-remove key table)
  &public
  (check "table-remove" table)
  (when (has? table key)
    (native-eval (.. (slot "$2" "$1") " ="))
    (set-native (removals table [key]) (._. (native-value (removals table [key])) "x"))
    (set-native (tidier table) (native-name drop-removed-keys))))

(define (keys-of caller table)
  (check caller table)
  (foreach (tidy (native-value (tidier table)))
    (native-call tidy table))
  (strip (listed table)))

;; Return the vector of the keys of TABLE, in the order in which they were added.
(define (table-keys table)
  &public
  (keys-of "table-keys" table))

;; Return the dictionary of the keys and values of TABLE, in the order in which they were added.
(define (table-dict table)
  &public
  (foreach (key (keys-of "table-dict" table))
    {(promote key): (table-get (promote key) table)}))

;; Return a new table with the vector KEYS, and their values in the table FROM.
(define (table-from from keys)
  ;; Given to `call`, `foreach` expands its arguments once more, so a key takes one `eval` and no call.
  (define `copy-plain-key
    (.. "$(eval " (slot "$$(^to)" "$$(^key)") " := $$(value " (slot "$$1" "$$(^key)") "))"))

  (foreach (table (.. "table" (fresh-word)))
    (list-keys table keys)
    (if (findstring "!" keys)
        (foreach (key keys)
          (set-native (slot table (promote key)) (native-value (slot from (promote key)))))
        (native-call "foreach" "^to" table (.. "$(foreach ^key,$2," copy-plain-key ")")))
    table))

;; Return a new table with the keys and values of TABLE. A change to one does not show in the other.
(define (table-copy table)
  &public
  (table-from table (keys-of "table-copy" table)))

(define (table-of dict)
  (foreach (table (table-from nil nil))
    (foreach ({=key: value} dict)
      (if (not (has? table key))
          (table-set key value table)))
    table))

;; Return a new table, with the keys and values of DICT. Of several pairs for a key, the first
;; counts.
(define (new-table ?dict)
  &public
  (if dict
      (table-of dict)
      (table-from nil nil)))
