(require "core")

(define defaults {arch: "x86_64", mode: "release", cc: "gcc", lto: "no"})

(define (default-of key)
  &public
  (dict-get key defaults))
