;; Rust's target triples, such as `x86_64-unknown-linux-gnu`.

;; The system and the processor of TRIPLE, as people write them: `linux-x86_64`.
(define (platform triple)
  &public
  (let ((parts (subst "-" " " triple)))
    (.. (subst "darwin" "macos" (word 3 parts)) "-" (word 1 parts))))
