;; What compiled code and the preludes of both editions are built on.
;;
;; The compiler calls some of these by their Make names, which `scam_ir::runtime` lists. Nothing
;; here may use a form that compiles to a call of what it defines.

;; The empty string, which is the only false value.
(define `nil &public "")

;; 1 if VALUE is nil, and otherwise nil.
(define `(not value) &public
  (if value nil 1))

;;; Bytes

;; Make text that keeps the bytes for the escapes `@` in a variable. For `shell`, Make 4.4 expands the
;; exported variables, which might call this runtime while its own are in use. So there `?` is a `let`
;; that hides all the global ones, and assigning a variable of a target hides those of any other.
(define `fetching-bytes
  (.. "^: ^ := $(?,,$(foreach SHELL,/bin/sh,$(foreach .SHELLFLAGS,-c,"
      "$(eval ^bytes@ := $$(shell printf '@';)))))"))

;; The bytes that `printf` writes for the octal ESCAPES. Generated code is text, so the compiler puts
;; a call of this in the place of any other byte in a literal of the library. It takes one process,
;; the first time.
(define (bytes escapes) &public
  (define `kept (native-value (.. "^bytes" escapes)))
  (define `hiding (if (filter "shell-export" (native-var ".FEATURES")) "let $(.VARIABLES)" "if "))

  (or kept
      (begin
        (native-eval (subst "?" hiding "@" escapes fetching-bytes))
        kept)))

;; True if TEXT holds white space. Only `strip` knows all six kinds on every Make.
(define `(has-white-space? text) &public
  (word 2 (native-strip (.. "." text "."))))

;; BYTE, for CODE to be replaced by in TEXT. It is not fetched unless it is needed.
(define `(byte-for-code code byte text) &public
  (if (findstring code text) byte))

;;; Vectors

;; Each `subst` costs Make a third of a call, and most text holds few of the eight codes or none. So
;; these look first, and keep the full chains in variables of their own, which Make need not scan
;; until they are wanted.
(define `(on-same-arguments name)
  (native-var name))

(define (encode-feeds text)
  (if (has-white-space? text) (subst "\x0b" "!4" "\x0c" "!5" text) text))

;; Calling by name keeps the optimiser from making three copies of the argument.
(define (encode-returns text)
  (if (has-white-space? text)
      (native-call (native-name encode-feeds) (subst "\x0d" "!3" text))
      text))

(define (encode-all text)
  (or (encode-returns (subst "!" "!1" " " "!0" "\t" "!+" "\n" "!2" text)) "!."))

(define (decode-returns text)
  (subst "!3" (byte-for-code "!3" "\x0d" text) "!4" (byte-for-code "!4" "\x0b" text)
         "!5" (byte-for-code "!5" "\x0c" text) text))

(define (decode-all text)
  (subst "!1" "!" (decode-returns (subst "!." "" "!0" " " "!+" "\t" "!2" "\n" text))))

;; Encodes TEXT, which has white space in it.
(define (encode-spaced text)
  (if (has-white-space? (subst " " "" text))
      (on-same-arguments (native-name encode-all))
      (subst "!" "!1" " " "!0" text)))

;; Encodes TEXT as one word, which is never nil: `(demote "a b")` is `a!0b`.
(define (demote text) &public
  (if (has-white-space? text)
      (on-same-arguments (native-name encode-spaced))
      (or (subst "!" "!1" text) "!.")))

;; Makes words of the values in TEXT, which are encoded. Each ends in `!|`, and a coded space follows.
(define `(part-values text)
  (subst "!|" "" (patsubst "!|" "!." (subst "!|!0" "!| " text))))

(define (encode-each text)
  (part-values (encode-returns (subst " " "!0" "\t" "!+" "\n" "!2" text))))

;; The vector of the values of a loop. In TEXT each has `!1` for its `!`, and ends in `!|`.
(define (demote-each text)
  (if (has-white-space? (subst " " "" text))
      (on-same-arguments (native-name encode-each))
      (part-values (subst " " "!0" text))))

(define (decode text)
  (if (findstring "!" (subst "!1" "" "!0" "" text))
      (on-same-arguments (native-name decode-all))
      (subst "!0" " " "!1" "!" text)))

;; Undoes `demote`, anywhere in TEXT.
(define (promote text) &public
  (if (findstring "!" text) (on-same-arguments (native-name decode)) text))

;; Item INDEX of VEC, counting from 1; nil past the end.
(define (nth index vec) &public (&takes index vector)
  (promote (word index vec)))

;; The first item of VEC, or nil.
(define `(first vec) &public
  (promote (firstword vec)))

;; The words of LIST from word INDEX on.
(define `(nth-rest index list) &public
  (wordlist index 99999999 list))

;; LIST without its first word.
(define `(rest list) &public
  (nth-rest 2 list))

;; LIST without its first two words.
(define `(rrest list) &public
  (nth-rest 3 list))

;; The words of LIST that match PATTERN, each changed as by `patsubst`. Before Make 4.4, LIST may have
;; about 150,000 words, as for `filter`.
(define (filtersub pattern replacement list) &public (&takes pattern text words)
  (patsubst pattern replacement (filter pattern list)))

;; What a loop that searches has found, until that loop ends.
(define found nil)

;;; Dictionaries and records, for patterns and `data`

(define (pair-key pair) (&takes dictionary)
  (promote (subst "!8" "%" (firstword (subst "!=" " " pair)))))

(define (pair-value pair)
  (promote (word 2 (subst "!=" " " pair))))

(define (field key dict) (&takes any dictionary)
  (pair-value (firstword (filter (.. key "!=%") dict))))

;; The record types that exist: a dictionary from each tag to its constructor's name and the
;; encodings of its members.
(define tags &public nil)

(define (add-tags pairs)
  (set tags (native-strip (._. tags (filter-out tags pairs)))))

;;; Variables

;; 1 if the Make variable NAME is defined, even as nil; otherwise nil.
(define `(native-bound? name) &public
  (if (filter-out "undefined" (native-flavor name)) 1))

;; Makes NAME a simple Make variable that holds exactly VALUE, and gives RESULT.
(define (set-native name value ?result) &public
  (native-eval "$1 := $2")
  result)

;; LINES as the body of a `define`: an empty `$ ` goes wherever Make would see a keyword or a
;; continued line. It goes before a keyword, since at the end of a condition it would lose its space.
(define `(guard-definition lines) &public
  (subst "define" "$ define" "$$ define" "$define" "endef" "$ endef" "$$ endef" "$endef"
         "\\\n" "\\$ \n" lines))

;; Makes NAME a recursive Make variable that holds TEXT, and gives RESULT. One that holds it already
;; is left alone: it may be running, and Make 3.81 would free its text.
(define (set-native-fn name text ?result) &public (&takes any make)
  (define `old (.. (native-flavor name) (native-value name)))
  (define `new (.. "recursive" text))
  (if (and (findstring new old) (findstring old new))
      nil
      (native-eval (.. "define $1\n" (guard-definition (.. text "\n")) "endef")))
  result)

;;; Functions

;; What the compiler puts before the name in a call of a function that may be assigned while it runs.
(define copy
  (if (filter "3.%" (native-value "MAKE_VERSION")) "^copy."))

;; Defines what such a call reaches on Make 3.81: a function that runs a copy of NAME's text.
(define (add-copier name)
  (if copy
      (set-native-fn (.. copy name) (.. "$(call if,,,$(value " name "))"))))

;; Make text that expands to VALUE, even as one argument of a call. Closures hold their captures so.
(define (escape value) &public
  (subst "$" "$`" "(" "$[" ")" "$]" "," "$&" value))

;; The same for one argument of the function that expands these, which spares it a call.
(define (escape/1 value) (escape value))
(define (escape/2 _a value) (escape value))
(define (escape/3 _a _b value) (escape value))

;; The function value that `invoke` is about to run.
(declare f)

;; Given to `call`, `if` expands its argument once more, where `$1` and the rest are this call's.
(define `run-f
  (native-call "if" nil nil f))

;; Make cannot tell a nil last argument from a missing one, and `and` must. So whatever runs a
;; function value on N arguments has a name that ends in `/N`, which the function can read in `$0`.
(define (invoke) run-f)
(define (invoke/2) run-f)
(define (invoke/3) run-f)
(define (invoke/4) run-f)
(define (invoke/5) run-f)
(define (invoke/6) run-f)
(define (invoke/7) run-f)
(define (invoke/8) run-f)
(define (invoke/9) run-f)

;; The arguments of the running function, from number `n` on. It is expanded, not called, so that it
;; sees them.
(declare n)

(define (arguments)
  (define `(given index) (native-var index))
  (define `more (given 9))
  (define `last
    (cond ((given 8) 8) ((given 7) 7) ((given 6) 6) ((given 5) 5) ((given 4) 4) ((given 3) 3)
          ((given 2) 2) (else 1)))
  (define `(up-to last)
    (foreach (index (wordlist n last "1 2 3 4 5 6 7 8"))
      (demote (given index))))
  ;; Each nil is glued to the item after it, so those at the end become one word that can be dropped.
  (if (firstword (patsubst "!." "" more))
      (subst "!_" " " (patsubst "%!_" "" (._. (up-to 8) (subst "!. " "!.!_" (.. (native-strip more) " ")))))
      (up-to last)))

;; Calls the function whose Make name is NAME on the items of VEC.
(define (name-apply name vec) &public &known (&takes any vector)
  (if (word 4 vec)
      (native-call name (nth 1 vec) (nth 2 vec) (nth 3 vec) (nth 4 vec) (nth 5 vec) (nth 6 vec)
                   (nth 7 vec) (nth 8 vec) (nth-rest 9 vec))
      (native-call name (nth 1 vec) (nth 2 vec) (nth 3 vec))))

;; Calls FUNCTION on the items of VEC: `(apply nth [2 "a b"])` is `b`.
(define (apply function vec) &public (&takes function vector)
  (set f function)
  (name-apply (if (filter "!." (lastword vec)) (native-name invoke/9) (native-name invoke)) vec))

;; `and` and `or`, as function values.
(define (every-given ...values)
  (if (findstring "!." values) nil (promote (lastword values))))

(define (every)
  (define `count (word 2 (subst "/" " " (filter "^%" (native-var 0)))))
  (and (native-var (or count 1))
       (not (findstring "!." (native-var 9)))
       (on-same-arguments (native-name every-given))))

(define (some ...values)
  (first (patsubst "!." "" values)))
