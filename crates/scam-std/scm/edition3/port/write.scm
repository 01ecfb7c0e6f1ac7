;; Writing to the current output port.
;;
;; Make can add whole lines to a file by itself, but anything else takes a process. So the port of a
;; file keeps an unfinished line in the buffer at its place. A thread does not, for it runs no exit
;; functions, and `flush-all` is called before one starts.

(require "core")
(require "../control/threads.scm")
(require "../io/bash.scm")
(require "../io/buffer.scm")
(require "../io/stream.scm")
(require "../object/value.scm")
(require "state.scm")

;; Fails unless STATUS, that of writing to the file NAME, is nil.
(define (check-written name status) &public
  (if status
      (error (.. "cannot write " name ":" (last (split ":" (.. ": " status)))))))

(define `(ends-line? text)
  (filter "%!2" [text]))

;; `$(file)` came with Make 4, and does not take every name with white space as it is.
(define (append-to-file name text)
  (cond ((not text) nil)
        ((and (ends-line? text)
              (filter-out "3.%" (native-value "MAKE_VERSION"))
              (not (word 2 (.. "." name "."))))
         ("$(file >>$1,$2)" name text))
        (else
         (check-written name (bash-status (.. (emitting text) " >>" (quote-sh-target name)))))))

(define `(take-unfinished place)
  (promote (subst " " "" (buffer-take place))))

;; The ports that have had an unfinished line since they were last flushed.
(define unflushed nil)

;; Writes the unfinished line that PORT, or else the current output port, is keeping. Gives nil.
(define (flush ?port) &public
  (let ((chosen (checked-port (or port output))))
    (case chosen
      ((OutputPort place name _)
       (set unflushed (vec-subtract unflushed [chosen]))
       (append-to-file name (take-unfinished place)))
      (else (error (.. "flush: the port of " (name-of chosen) " is for reading"))))))

(define (flush-all)
  (for (port unflushed) (flush port)))

(define (keep-unfinished text)
  (when (not (findstring [output] unflushed))
    (set unflushed (conj unflushed output))
    (at-exit flush-all 1))
  (buffer-add (place-of output) [text]))

(define (write-to-file place name text)
  (let ((lines (split "\n" text)))
    (if (word 2 lines)
        (append-to-file name (.. (take-unfinished place) (join-lines (butlast lines)) "\n")))
    (if (last lines)
        (keep-unfinished (last lines)))))

(define (write-text text)
  (case (checked-port output)
    ((OutputPort place name descriptor)
     (cond (descriptor (check-written name (write descriptor text)))
           ((filter 1 current-thread) (write-to-file place name text))
           (else (append-to-file name text))))))

;; Writes VALUE to the current output port, and gives nil. An object or an array is written as
;; `to-string`, in the module `object`, gives it.
;;
;; Standard output and standard error get the text at once, in order with `print`. On GNU Make that
;; takes a process, unless it is whole lines for standard output. A file gets each line when it is
;; finished, and the last one at `flush`, at `close`, or when the program ends without an error.
(define (display value) &public
  (write-text (to-string value)))

;; Writes each of VALUES as `display` does, and then a newline. Gives nil.
(define (println ...values) &public
  (write-text (.. (concat-for (value values "") (to-string value)) "\n")))
