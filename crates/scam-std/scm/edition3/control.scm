;; Errors, loops, assignments, and running things at the same time.
;;
;; `try`, `source` and `parallel` run their code in a child `make`, so they need GNU Make on the
;; `PATH` even when the program runs on the engine. They keep files in `TMPDIR` meanwhile.

(require "control/try.scm" &export)
(require "control/measure.scm" &export)
(require "control/forms.scm" &export)
