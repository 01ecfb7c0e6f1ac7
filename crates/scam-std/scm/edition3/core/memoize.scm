;; Remembering a function's results for the rest of the run. The module `memo` keeps them between
;; runs.

(define (warn message)
  (native-call "warning" (.. "warning: memoize: " message)))

;; Return a variable name that starts with NAME and is not in use.
(define (unused-name name)
  (if (native-bound? name)
      (unused-name (.. name "'"))
      name))

;; Call the function in the variable BODY, unless its result for these arguments is known. Each
;; result is kept in a variable whose name starts with BODY.
(define (recall body a b c)
  (foreach (slot (subst " " "!_" (._. body [a b c])))
    (if (not (native-bound? slot))
        (set-native slot (native-call body a b c)))
    (native-value slot)))

(define (memoized name body)
  (lambda (a b c d e f g h ...others)
    (if (or d e f g h others)
        (warn (.. "only three arguments are passed to " name)))
    (recall body a b c)))

;; Make the function whose native name is NAME run only once for each combination of arguments.
;; Later calls, recursive ones too, return the first result. Only three arguments are passed on.
;; Return nil.
;;
;;     (memoize (native-name fibonacci))
(define (memoize name)
  &public &known
  (if (native-bound? name)
      (let ((body (unused-name "^core.memoized.")))
        (set-native-fn body (native-value name))
        (set-native-fn name (memoized name body)))
      (warn (.. name " is not defined"))))
