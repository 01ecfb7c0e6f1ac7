;; Running a compiled regular expression.
;;
;; The text is read once, from one state of `regex-machine.scm` to the next. A step is worked out
;; the first time that a state meets a character, and is kept in a Make variable. So most characters
;; cost one look-up. The steps leave a *trace*, from which the groups are read backwards if there is
;; a match.

(require "core")
(require "string")
(require "../core/long.scm")
(require "regex-machine.scm")
(require "regex-machine.scm" &export Take Fork Save Check Accept word-characters in-order?)

;;; Remembering steps

;; The number of steps that have been kept, of which there can be very many for some expressions. It
;; is only declared, so that a second library in the same Makefile does not set it back.
(declare kept-steps)

(define `kept-count (or (native-value (native-name kept-steps)) 0))
(define `most-kept 20000)

(define (keep name value)
  (when (filter-out most-kept kept-count)
    (set kept-steps (1+ kept-count))
    (set-native name value)))

;; The names of the variables for the steps of `program` start with this.
(define step-prefix nil)

(define (prefix-of compiled)
  (define `name (.. "^match.prefix." [compiled]))
  (or (native-value name)
      (foreach (prefix (.. "^match." kept-count "."))
        (keep name prefix)
        prefix)))

(define state nil)

;; A step that stays in its state is kept apart, as just its word for the trace.
(define `(staying char) (.. step-prefix state "=" char))
(define `(leaving char) (.. step-prefix state ">" char))

(define (learn-step char)
  (let ((step (next-step state char)))
    (if (eq? (word 1 step) state)
        (keep (staying char) (word 2 step))
        (keep (leaving char) step))
    step))

(define (take-step step)
  (set state (word 1 step))
  (word 2 step))

;; The trace for CHARS, and for the end of the text after them.
(define (trace-of chars)
  (set state first-state)
  (foreach (char (._. chars [nil]))
    (or (native-value (staying char))
        (take-step (or (native-value (leaving char)) (learn-step char))))))

;;; Reading the groups

;; The number of the path that is being followed back, or 0 once its start has been passed.
(define followed nil)

;; Follows TRAIL back, and gives `SLOT@POSITION` for each slot that it saves.
(define (follow-back trail position)
  (set followed (firstword (subst "/" " " trail)))
  (addsuffix (.. "@" position) (rest (subst "/" " " trail))))

;; Gives the saves of the match that the step ENDING accepts, newest first. The words of STEPS are
;; those of the trace, each after its position and a `@`.
(define (saves-of ending steps)
  (let (([position trail] (subst "@" " " ":" " " ending)))
    (._. (follow-back trail position)
         (foreach (step (reverse (drop-words "%:" (wordlist 1 position steps))))
           (if (filter-out 0 followed)
               (follow-back (word followed (subst "," " " (lastword (subst ":" " " step))))
                            (firstword (subst "@" " " step))))))))

;; SAVES is one word, with a comma before each save.
(define (group-text group saves chars)
  (define `(saved end)
    (firstword (subst "," " " (word 2 (subst (.. "," group end "@") " " saves)))))
  (foreach (end (saved "e"))
    (concat-vec (wordlist (1+ (saved "s")) end chars))))

(define `(accepting steps)
  (drop-words "%@" (drop-words ":%" (subst "@:" "@ :" steps))))

;; Of the steps that accept a match, the last has the best one.
(define (groups-in chars trace)
  (if (drop-words ":%" trace)
      (let ((steps (join (addsuffix "@" (._. 0 (indices chars))) trace)))
        (let ((saves (subst " " "," (._. "x" (saves-of (lastword (accepting steps)) steps)))))
          (for (group (nth 2 program)) (group-text group saves chars))))))

;; A pattern asks for its match once to test it, and again for each group.
(define latest-text nil)
(define latest-result nil)

;; Gives the vector of the first match of the program COMPILED in TEXT and of its groups, or nil.
(define (search compiled text) &public
  (when (not (and (eq? text latest-text) (eq? compiled program)))
    (set program compiled)
    (set step-prefix (prefix-of compiled))
    (set latest-text text)
    (set latest-result (let ((chars (string-to-chars text)))
                         (groups-in chars (trace-of chars)))))
  latest-result)
