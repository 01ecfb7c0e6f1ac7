;; String interpolation, as an executable macro.

(require "core")
(require "parse")

;; Return the form for the text SOURCE of an expression. POSITION is where to report a mistake.
(define (expression-form source position)
  (let (([form ...more] (parse-text source)))
    (define `mistake
      (PError position (.. "`{" source "}` must hold one expression")))

    (case form
      ((PError _ _) mistake)
      (_ (if (and form (not more)) form mistake)))))

;; Return the forms for PIECE, the text from just after one `{` up to the next.
(define (piece-forms piece position)
  (let (([source ...after] (split "}" piece)))
    (if after
        [(expression-form source position) (PString position (concat-vec after "}"))]
        [(PError position "a `{` is never closed")])))

;; `(interpolate "a{x}b")` is compiled as `(.. "a" x "b")`. The expressions are checked like any
;; other code, and see the variables around the call. For a brace itself, write `{\"\\x7b\"}`.
(defmacro (interpolate arguments position)
  (case (if (not (rest arguments)) (first arguments))
    ((PString _ template)
     (let (([text ...pieces] (split "{" template)))
       `(.. ,(PString position text)
            ,@(append-for (piece pieces) (piece-forms piece position)))))
    (_ (PError position "`interpolate` takes one string literal"))))
