;; Tests of `utf8`.

(require "core")
(require "utf8")

(define (check code bytes)
  (expect bytes (utf8-encode code))
  (expect code (utf8-decode bytes)))

;; The first and the last code point of each length.
(check 0 [0])
(check 127 [127])
(check 128 [194 128])
(check 2047 [223 191])
(check 2048 [224 160 128])
(check 65535 [239 191 191])
(check 65536 [240 144 128 128])
(check 1114111 [244 143 191 191])

(check nil nil)
(check [233 10 8364 100] [195 169 10 226 130 172 100])
(check 1000000 [243 180 137 128])

(expect "? ? ?" (utf8-encode [1114112 1310720 99999999999999999999]))
(expect [65 195 169] (utf8-encode ["065" "0233"]))
