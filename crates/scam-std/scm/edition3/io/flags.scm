;; How Make was started. This part serves the library itself.

;; True if Make has the option that is one LETTER and takes no value.
(define (make-option? letter)
  &public
  (findstring letter (filter-out "--% -I% -O% -j% -l%" (filter "-%" (native-value "MFLAGS")))))

;; True under `make -n` and `make -q`, which are to change no file.
(define `dry-run?
  &public
  (or (make-option? "n") (make-option? "q")))

;; True if Make has `$(file <NAME)`, which came in 4.2. Make 4.4 cuts NAME at a blank.
(define `can-read-files?
  &public
  (filter-out "3.% 4.0 4.0.% 4.1 4.1.%" (native-value "MAKE_VERSION")))
