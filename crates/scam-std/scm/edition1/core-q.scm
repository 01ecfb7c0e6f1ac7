;; Tests of what edition 1's `core` adds to edition 3's.

(require "core")

(expect [1 nil] [(eq "a b" "a b") (eq 1 1.0)])
(expect ["a" "b c" "x"] [(identity "a") (last [1 "b c"]) (vec-or [nil "x"])])
(expect ["1 2 " nil] [(indices ["a" "b c"]) (indices nil)])
(expect ["b c" "!"] (map-call (global-name last) [[1 "b c"] ["!"]]))
(expect "1 1.e-5" (select-words isnumber "1 1e+5 1.e-5 x"))
(expect ["Bee" nil] [(type? "A B%" ["Bee" 1]) (type? "A" ["B" "A"])])
(expect ["%" 2] (assoc "%" [["a" 1] ["%" 2]]))
(expect ["a" 2 3] (assoc-vec ["a" 2] [["a" 1] ["a" 2 3]]))

(define hash (hash-bind "%" nil (hash-bind "a b" 1 (hash-bind "%" "old"))))

(expect [nil 1 "none"] (for key ["%" "a b" "a"] (hash-get key hash "none")))
(expect ["a b" 1] [(hash-key (hash-find "a b" hash)) (hash-value (hash-find "a b" hash))])
(expect "{\"%\": \"\", \"a b\": 1}" (format (hash-compact hash)))

(expect "[\"1 2\" \"\\n\" 3]" (format [[1 2] "\n" 3]))
(expect "a \"1 2\" % \"\"" (sprintf "%s %q %% %q" "a" [1 2]))
(expect "123456789 9" (sprintf "%s%s%s%s%s%s%s%s%s" 1 2 3 4 5 6 7 8 "9 9"))
