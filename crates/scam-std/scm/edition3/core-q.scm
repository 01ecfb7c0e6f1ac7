;; Tests of `core`.

(require "core")

;; Strings that mean something to Make or to the word encoding.
(define awkward
  ["" " " "\t" "\n" "\x0d" "!" "!." "!0" "!=" "!8" "!_" "!|" "!#" "!!" "%" "\\" "\\%" "a\\"
   "~" "~p" "$" "$(x)" "," "(" ")" "#" ":" "=" "a b" " a" "a " "0" "é"])

;; Values

(for (a awkward)
  (expect [a] (select-vec (lambda (b) (eq? a b)) awkward)))
(expect nil (eq? 1 1.0))
(expect ["a" "b" nil nil] [(xor "a" nil) (xor nil "b") (xor 1 2) (xor nil nil)])
(expect 300 (while (lambda (n) (filter-out 300 n)) 1+ 0))

;; Numbers

(expect "1 2 9 10 20 100 1100 010 100 01" (foreach (n "0 1 8 9 19 99 1099 009 099 00") (1+ n)))
(expect (foreach (n (urange 1 120)) (1+ n)) (urange 2 121))
(expect [99999999998 99999999999 100000000000] (urange 99999999998 100000000000))
(expect [7 8 9 10] (urange "007" "010"))
(expect [nil nil nil nil] [(urange 1 0) (urange 5 4) (urange 21 19) (urange 100 99)])
(expect (urange 1 21) (indices (repeat-words "x" 21)))
(expect "0 -1 1. 1.50 1e9 1.E+9 -2.5e-10"
        (select-words numeric? "0 -1 1. 1.50 1e9 1.E+9 -2.5e-10 - .5 +1 1e 1e- 1e+-1 1-1 1..1"))
(expect nil (select-vec numeric? ["" " " " 1" "1 " "1 1" "1\n"]))
(expect [1 "01"] (select-vec word-index? [1 "01" 0 "00" "" -1 "1 " "x"]))

;; Vectors

(expect awkward (foldr cons nil awkward))
(expect awkward (foldl conj nil awkward))
(expect (reverse awkward) (foldl (lambda (vec item) (cons item vec)) nil awkward))
(expect "<12><34>"
        (foldl (lambda (text row) (.. (foldl (lambda (t e) (.. t e)) (.. text "<") row) ">"))
               nil
               [[1 2] [3 4]]))
(expect (urange 1 11) (append 1 2 3 4 5 6 7 " 8 " nil [9 10] 11))
(expect ["b c" [1]] [(last [1 "b c"]) (butlast [1 2])])
(for (n [10 11 99 100 101 1001])
  (expect (._. n (reverse (butlast (urange 1 n)))) (reverse (urange 1 n))))
(for (delim (rest awkward))
  (expect ["x" "" "y" ""] (split delim (concat-vec ["x" "" "y" ""] delim))))
(expect ["a b" "!\t"] (split 0 "a b0!\t"))
(expect [""] (split "." ""))
(expect [1 "" 2] (intersperse nil [1 2]))
(expect ["a b a" nil nil] [(repeat-words "a b" 3) (repeat-words "a" -1) (repeat-words " " 3)])
(expect "-aa -ab -ba -bb" (permute "a b" 0 "-"))
(expect ["" "a" "a b" "a!" "ab"] (sort-by identity ["ab" "a!" "a b" "a" "" "a"]))

;; Searching

(expect (indices awkward) (for (item awkward) (index-of (append awkward awkward) item)))
(expect awkward (uniq (append (foreach (w awkward) (._. w w)) (reverse awkward))))
(expect [(uniq "b a b c a") (uniq " ") (uniq "a  b")] ["b a c" nil "a b"])
(expect (urange 1 70) (uniq (append (urange 1 40) (urange 30 70) (urange 1 50))))
(for (item awkward)
  (expect [item] (vec-intersect awkward [item]))
  (expect [item] (vec-subtract awkward (vec-subtract awkward [item])))
  (expect [item 1] (assoc item (for (key awkward) [key 1]))))
(expect " x" (assoc-initial [""] ["x" " x"]))
(expect "a b" (vec-or [nil "a b" 1]))

;; Dictionaries

(define mirror (foreach (w awkward) {(promote w): (promote w)}))

(expect awkward (dict-keys mirror))
(expect awkward (dict-values mirror))
(expect awkward (for (key awkward) (dict-get key mirror "absent")))
(expect " " (dict-get "x" mirror " "))
(expect {"%": 3, a: 1} (dict-set "%" 3 {a: 1, "%": 2}))
(expect {"a b": ["!" nil], "%": [1]} (dict-collate {"a b": "!", "%": 1, "a b": nil}))
(expect mirror (dict-compact (append mirror (foreach ({=key: _} (reverse mirror)) {=key: 1}))))
(expect (foreach ({=key: value} mirror) {=key: [value value]})
        (dict-collate (append mirror (reverse mirror))))

;; Formatting

(data Shape
  (Dot)
  (Box &word width label &list parts))

(expect "[\"a b\" \"\" 1]" (format ["a b" "" 1]))
(expect "{a: [1 2], \"b c\": \"\\x0d\"}" (format {a: [1 2], "b c": "\x0d"}))
(expect "(Box 1 \"a b\" [(Dot) (Dot)])" (format (Box 1 "a b" [(Dot) (Dot)])))
(expect "(Box 1 2 [])" (format (Box 1 2 [])))
(expect "\"!:Shape1 1\"" (format "!:Shape1 1"))
(expect "\"!:Shape0 1\"" (format "!:Shape0 1"))
(expect "\"!!01\"" (format "!!01"))
(for (text awkward)
  (expect (.. "<" text "%" text ">") (sprintf "<%s%%%s>" text text)))
(expect "%d \"a\" \"\" 5%" (sprintf "%d %q %q 5%" "a"))
(expect "t:ab,u:" (vsprintfx "%t,%u" ["ab"] "t u" (lambda (code v) (append [code ":"] v))))

;; Memoizing

(define runs nil)

(define (wrap ?a ?b)
  (set runs (conj runs a))
  (.. a b))

(memoize (native-name wrap))
(expect (append awkward awkward) (for (a (append awkward awkward)) (wrap a)))
(expect awkward runs)

;; Text that is no number ends a count.
(expect (for (text ["3-beta" -9 nil "build9" "a99" "9 x"]) (1+ text)) [nil nil nil nil nil nil])
(expect (1+ "v199") "v200")
(expect (.. (urange 1 -1) (urange -1 5) (urange 1 "x")) nil)
(expect (permute "a b" "x") "a b")

;;; Variables

(native-eval "LATE = $(LATER)\nEARLY := a")
(for (name "LATE EARLY UNSET") (append-native name "$x #,\\") (append-native name nil))
(set-native "LATER" "b")
(expect ["b $x #,\\" "a $x #,\\" "$x #,\\"] (for (name "LATE EARLY UNSET") (native-var name)))
(expect "recursive simple recursive" (foreach (name "LATE EARLY UNSET") (native-flavor name)))
