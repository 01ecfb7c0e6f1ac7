;; Cutting a C header down to the lines that can bear on one macro.
;;
;; Each step on a whole header copies it, so there are few. The text is encoded, as `source.scm`
;; says, and is cut into parts with these further codes:
;;
;; | code | stands for |
;; | --- | --- |
;; | `!<`, `!>` | the start and the end of a part |
;; | `!( !)` | nothing; it makes two words of a part that is to stay |

(require "source.scm")

(define `between "!> !<")
(define `stay "!( !)")

(define `(staying-parts text)
  (subst between "" stay "" (patsubst "!<%!>" "" (.. "!<" text "!>"))))

;; The stretches of TEXT that have NAME, with its lines joined at each backslash. A stretch ends
;; with a line that ends in `*/`, so no comment or directive goes on beyond it.
(define `(stretches-with name text)
  (staying-parts (subst "\\!2" "" "*/!2" (.. "*/" between "!2") (.. "/*/" between) "/*/"
                        name (.. name stay)
                        text)))

;; The lines of TEXT that have NAME or the mark of a comment.
(define `(lines-with name text)
  (staying-parts (subst "!2" (.. between "!2") name (.. name stay) "/*" (.. "/*" stay)
                        "*/" (.. "*/" stay)
                        text)))

;; Return those stretches of TEXT, which is not yet encoded. There is a space in them if TEXT has a
;; CR, VT or FF, at which Make 4 parts words.
(define `(quick-stretches-with name text)
  (stretches-with name (subst "!" "!1" "\t" "!+" "\n" "!2" " " "!0" (.. "\n" text "\n"))))

;; Return the encoded lines of the header TEXT that can bear on the macro NAME.
(define `(sift name text)
  &public
  (let ((quick (if (filter "3.%" (native-value "MAKE_VERSION"))
                   " "
                   (quick-stretches-with name text))))
    (define `stretches
      (if (findstring " " quick) (stretches-with name (start-reading "define-get" text)) quick))

    (.. (subst "!<" "" "!>" "" (lines-with name stretches)) "!2")))
