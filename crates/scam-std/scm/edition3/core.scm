;; Everyday functions: vectors, dictionaries, formatting and checks.
;;
;; A *vector* is a list of words, each of which encodes one element. A *dictionary* is a list of
;; words, each of which encodes a key and a value. Either is in *normal form* when it has one space
;; between words and none at the ends. Given arguments in normal form, these functions return
;; results in normal form.

(require "core/value.scm" &export)
(require "core/number.scm" &export)
(require "core/vector.scm" &export)
(require "core/search.scm" &export)
(require "core/dict.scm" &export)
(require "core/latest.scm")
(require "core/format.scm" &export)
(require "core/printf.scm" &export)
(require "core/check.scm" &export)
(require "core/memoize.scm" &export)
(require "core/variable.scm" &export)
