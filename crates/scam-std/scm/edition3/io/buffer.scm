;; Word lists that grow a word at a time, in linear time.
;;
;; Adding to a variable copies all that it holds. So a buffer keeps only its latest words in the
;; variable NAME, and moves each full batch to `NAME+1`, `NAME+2` and so on. `NAME+` has a word for
;; each batch. A buffer that has never been used is empty.

(require "core")

(define `(batch-tally name)
  (native-value (.. name "+")))

(define (take-variable name)
  (set-native name nil (native-value name)))

(define (close-batch name)
  (set-native (.. name "+") (._. (batch-tally name) "."))
  (set-native (.. name "+" (words (batch-tally name))) (take-variable name)))

;; Adds the word ITEM to the end of the buffer NAME.
(define (buffer-add name item) &public
  (set-native name (._. (native-value name) item))
  (if (word 64 (native-value name))
      (close-batch name)))

;; Empties the buffer NAME, and gives the words that it held.
(define (buffer-take name) &public
  (native-strip (._. (if (batch-tally name)
                         (foreach (n (indices (take-variable (.. name "+"))))
                           (take-variable (.. name "+" n))))
                     (take-variable name))))
