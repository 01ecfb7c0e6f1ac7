;; Text for people to read: numbers in columns, and values and code laid out over several lines.

(require "pretty/fmt.scm" &export)
(require "pretty/literal.scm")
(require "pretty/inspect.scm" &export)
(require "pretty/layout.scm" &export pretty pretty-text *pretty-indent* *pretty-width*)
