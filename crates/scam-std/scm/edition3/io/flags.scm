;; How Make was started. This part serves the library itself.

;; True if Make has the option that is one LETTER and takes no value.
(define (make-option? letter)
  &public
  (findstring letter (filter-out "--% -I% -O% -j% -l%" (filter "-%" (native-value "MFLAGS")))))

;; True under `make -n` and `make -q`, which are to change no file.
(define `dry-run?
  &public
  (or (make-option? "n") (make-option? "q")))
