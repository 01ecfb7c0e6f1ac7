;; Errors, loops, assignments, and running things at the same time.
;;
;; `parallel` runs its code in a child `make`, so it needs GNU Make on the `PATH` even when the
;; program runs on the engine. On GNU Make, `try` and `source` do the same. They keep files in
;; `TMPDIR` meanwhile.

(require "control/try.scm" &export (try attempt) source)
(require "control/measure.scm" &export)
(require "control/forms.scm" &export)
