(define (object-suffix source)
  &public
  (cond ((filter "%.c" source) ".o")
        ((filter "%.cc %.cpp" source) ".cxx.o")
        (else (error (.. "not a source file: " source)))))
