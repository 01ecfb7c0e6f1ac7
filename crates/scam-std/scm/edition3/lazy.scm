;; Promises, which put off a computation until its value is needed, and streams built from them.
;;
;;     (define (from n) (cons-stream n (from (1+ n))))
;;     (stream-car (stream-cdr (from 1)))   ; 2
;;
;; A promise is a short name for something that the running program keeps until it ends. So it is
;; cheap to copy, and means nothing to another run.

(require "core")

(data Lazy
  (Promise "!:lazy.Promise" &word id))

(define last-id 0)

;; It holds `[FUNCTION]` until the promise is forced, and then `["done" VALUE]`.
(define `(cell id)
  (.. "^lazy." id))

(define `(done? id)
  (word 2 (native-value (cell id))))

(define (make-promise function)
  (set last-id (1+ last-id))
  (set-native (cell last-id) [function] (Promise last-id)))

;; Gives a promise to evaluate EXPR when it is first forced.
(define `(delay expr) &public
  (make-promise (lambda () expr)))

;; Gives 1 if VALUE is a promise, and otherwise nil.
(define (promise? value) &public
  (case value
    ((Promise id) (and (eq? value (Promise id)) (native-bound? (cell id))))))

(define (fulfil id value)
  (if (not (done? id))
      (set-native (cell id) ["done" value])))

;; Gives the value of PROMISE. Its expression is evaluated only if no evaluation of it has finished
;; yet. If the expression forces its own promise, the first evaluation to finish decides the value.
(define (force promise) &public
  (define `id (word 2 promise))
  (cond ((not (promise? promise)) (error (.. "force: not a promise: " promise)))
        ((not (done? id)) (fulfil id ((promote (native-value (cell id)))))))
  (nth 2 (native-value (cell id))))

;; Gives the stream that starts with HEAD. TAIL gives the stream of the other elements, and is not
;; evaluated until `stream-cdr` needs it. The empty stream is nil.
(define `(cons-stream head tail) &public
  [head (delay tail)])

(define (checked-stream caller stream)
  (cond ((promise? (promote (rest stream))) stream)
        (stream (error (.. caller ": not a stream: " stream)))
        (else (error (.. caller ": the stream is empty")))))

;; Gives the first element of STREAM, which must not be empty.
(define (stream-car stream) &public
  (first (checked-stream "stream-car" stream)))

;; Gives the stream of the other elements of STREAM, which must not be empty.
(define (stream-cdr stream) &public
  (force (nth 2 (checked-stream "stream-cdr" stream))))

;; Gives 1 if STREAM is empty, and otherwise nil.
(define (stream-null? stream) &public
  (not stream))
