;; What the engine can do that GNU Make cannot. This part serves the library itself.
;;
;; Each *extension* is called like a function, and has a variable beside it that says that it is
;; there. Neither is passed on to a Make. `extensions.rs` in `scam-std` lists them, apart from
;; `compile`.

;; True if the program is running on the engine, and that has the extension NAME.
(define `(engine-has? name) &public
  (native-value (.. "^engine." name "?")))

(define `(on-engine name ?a ?b ?c ?d) &public
  (native-call (.. "^engine." name) a b c d))
