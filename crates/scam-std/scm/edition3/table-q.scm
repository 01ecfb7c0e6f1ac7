;; Tests of `table`.

(require "core")
(require "table")

(define board (new-table {cpu: "m4", rom: nil, cpu: "m0"}))

(expect 1 (words board))
(expect ["m4" nil nil] (for (key "cpu rom ram") (table-get key board)))
(expect ["m4" nil "none"] (for (key "cpu rom ram") (table-get key board "none")))
(expect [1 1 nil] (for (key "cpu rom ram") (table-has? key board)))
(expect nil (table-set "ram" "64K" board))
(expect nil (table-set "cpu" "m7" board))
(expect {cpu: "m7", rom: nil, ram: "64K"} (table-dict board))

;; A key that is removed and added again goes last.
(expect nil (table-remove "cpu" board))
(expect nil (table-remove "absent" board))
(expect [nil "none"] [(table-has? "cpu" board) (table-get "cpu" board "none")])
(for (key "cpu rom cpu")
  (table-remove key board)
  (table-set key 1 board))
(expect "ram rom cpu" (table-keys board))
(expect "ram rom cpu" (table-keys board))

(define odd [nil " " "a b" "a:b=c" "$(x) #" "%" "\\" "!." "!0" "\n" "a\x0d" "(" "," "=" "+"])

(let ((table (new-table)))
  (for (text odd)
    (table-set text (.. text "|" text) table))
  (let ((copy (table-copy table)))
    (for (text odd)
      (table-remove text table))
    (expect nil (table-keys table))
    (expect odd (table-keys copy))
    (expect (for (text odd) (.. text "|" text)) (dict-values (table-dict copy)))))

;; Enough keys for several shelves, and enough tables for their names to carry.
(let ((table (new-table)))
  (for (n (urange 1 350))
    (table-set n (new-table {n: n}) table))
  (table-remove 120 table)
  (let ((copy (table-copy table)))
    (table-set "last" nil copy)
    (expect (filter-out 120 (urange 1 350)) (table-keys table))
    (expect (conj (table-keys table) "last") (table-keys copy))
    (expect (table-keys table) (for (n (table-keys table)) (table-get "n" (table-get n copy))))))
