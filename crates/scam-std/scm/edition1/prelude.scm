;; The functions, macros and variables that every module of edition 1 has without a `require`.

(require "../runtime/base" &export
         nil not demote promote nth first rest rrest nth-rest apply
         (bound? native-bound?) (set-global set-native) (set-rglobal set-native-fn))
(require "../runtime/program" &export add-hook run-hooks *file*)

;; The goal that is built after `main` returns: nil until the first rule is defined.
(declare .DEFAULT_GOAL &global)

;; The makefiles that Make has read.
(declare MAKEFILE_LIST &global)

;; Letters that switch on debugging output, from the environment.
(declare SCAM_DEBUG &global)
