;; The source of released.mk, which the release e831270 built with `scam --lib`.

(require "data")
(require "integer")
(require "version")

(define (released toml env banner size)
  &public
  (._. (toml-get [] toml) (json-get ["a" 2] "{\"a\": [1, \"\\u00e9\"]}") (parse-env env)
       (find-version banner) (version-matches? ">=1.2" "1.10")
       (parse-int size) (hex size) (bit-or size 1) (shift-left size 1) (shift-right size 1)
       (align-up 1 size)))
