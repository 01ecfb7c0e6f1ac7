;; The functions and macros that every module of edition 3 has without a `require`.

(require "../runtime/base.scm" &export
         nil not demote promote nth first rest rrest nth-rest filtersub apply name-apply
         native-bound? set-native set-native-fn (^tags tags))
(require "../runtime/program.scm" &export at-exit)
(require "../runtime/trace.scm" &export trace untrace tracing do-not-trace)
