;; Questions to a C compiler, each asked once.
;;
;;     (if (has-header? "build/probes" "cc -O2" "sys/epoll.h") "-DHAVE_EPOLL")
;;
;; CC is shell text: the compiler with its flags, which it takes as gcc and clang do. An answer is 1
;; or nil. It is kept in the file CACHE, under the question and CC, until that file is removed, and
;; then costs no process. `make -n` and `make -q` keep nothing, and several Makes may share a CACHE.
;; A compiler that is missing or is killed gives nil, which is not kept for later runs. From Make
;; 4.2 on, what is damaged in a CACHE is asked again, if its name has no blank.

(require "core")
(require "text")
(require "io/bash.scm")
(require "io/flags.scm")
(require "probe/cache.scm")
(require "string/ascii.scm")

;;; Asking

;; Return a script that defines `try`. That gives its arguments to the compiler, with `probe.c`, and
;; leaves all that the compiler says in `$said`. A linker wants libraries after what uses them.
(define (defining-try cc)
  (define `libraries
    (foreach (flag (filter "-l%" cc))
      (if (alphanumeric-or? "-" "_" (subst "." "" "+" "" ":" "" flag)) flag)))

  (.. "cc=" (quote-sh-arg (trim cc)) "; try() { "
      "said=$(eval \"$cc\"' \"$@\" \"$dir/probe.c\" -o \"$dir/probe.out\" " libraries
      "' 2>&1 </dev/null); status=$?; return $status; }; "))

;; Ask the compiler CC, and return `yes` or `no`. TEST is a script that uses `try` on SOURCE.
(define (ask who cache cc question source test)
  (define `script
    (.. "dir=$(mktemp -d \"${TMPDIR:-/tmp}/scam.XXXXXXXX\") && trap 'rm -rf \"$dir\"' EXIT && "
        (emitting (.. source "\n")) " >\"$dir/probe.c\" || exit 0; " (defining-try cc)
        "if " test "; then answer=yes; else answer=no; fi; "
        (if (not dry-run?)
            (.. "[ $status -ge 126 ] || { " (keeping cache question "\"$dir/line\"")
                "; } || exit 0; "))
        "echo :$answer"))

  (if (not (strip cc)) (error (.. who ": there is no compiler in \"" cc "\"")))
  (let ((output (bash (.. "{ " script "; } 2>&1"))))
    (or (filtersub ":%" "%" (filter ":yes :no" (lastword output)))
        (error (.. who ": cannot ask the compiler and keep its answer in '" cache "': " output)))))

;; Return 1 or nil: the answer to QUESTION that is in the file CACHE, or else that of
;; `(ASKER QUESTION)`.
(define (find-answer who cache question asker)
  (if (not cache) (error (.. who ": the cache has no name")))
  (load-cache cache)
  (if (not (or (has-answer? cache question "yes") (has-answer? cache question "no")))
      (remember cache question (asker question)))
  (if (has-answer? cache question "yes") 1))

;; The answer of the function WHO about SUBJECT. SOURCE and TEST are for `ask`, and are evaluated
;; only if the compiler is asked.
(define `(probe who cache cc subject source test)
  ;; The count tells where CC ends.
  (define `question (._. who (words cc) cc subject))

  (cond ((has-answer? cache question "yes") 1)
        ((has-answer? cache question "no") nil)
        (else (find-answer who cache question
                           (lambda (asked) (ask who cache cc asked source test))))))

;;; The questions

(define `empty-program
  "int main(void) { return 0; }")

(define `linker-flags
  "-Wl,% -Xlinker -l% -L% -fuse-ld=% -static% -shared% -pie -no-pie -rdynamic")

;; Return a script that tries the words of FLAG.
;;
;; gcc passes over a `-Wno-` flag that it does not know, so the flag that turns the warning on is
;; tried too. That one may draw a warning of its own, such as that it needs another flag.
(define (flag-test flag)
  (define `(trying flags)
    (._. "try" (if (not (filter linker-flags flags)) "-c")
         (foreach (flag flags) (quote-sh-arg flag))))

  (if (not (strip flag))
      (error (.. "has-flag?: \"" flag "\" is not a flag")))
  (.. (trying (._. "-Werror" flag)) " && [[ $said != *warning* ]]"
      (if (filter "-Wno-%" flag)
          (.. " && " (trying (patsubst "-Wno-%" "-W%" flag))
              " && [[ $said != *unknown* && $said != *unrecognized* && $said != *'not for'* ]]"))))

;; Return 1 if the compiler takes FLAG without a warning. That holds for a `-Wno-` flag only if it
;; knows the warning. A flag for the linker, such as `-Wl,--as-needed`, is tried by linking. FLAG is
;; not shell text, but each of its words is one argument.
(define (has-flag? cache cc flag)
  &public
  (probe "has-flag?" cache cc flag empty-program (flag-test flag)))

(define (including-header name)
  (if (or (not (strip name)) (findstring ">" name) (findstring "\n" name))
      (error (.. "has-header?: \"" name "\" is not the name of a header")))
  (.. "#include <" (trim name) ">\n" empty-program))

;; Return 1 if `#include <NAME>` compiles.
(define (has-header? cache cc name)
  &public
  (probe "has-header?" cache cc name (including-header name) "try -c"))

;; The declaration is wrong for most functions, but a linker sees only the name.
(define (calling-function name)
  (if (or (filter-out 1 (words name)) (not (alphanumeric-or? "_" "_" name)))
      (error (.. "has-function?: \"" name "\" is not the name of a function")))
  (.. "#ifdef __cplusplus\nextern \"C\"\n#endif\n"
      "char " name "(void);\nint main(void) { return " name "(); }"))

;; Return 1 if a program that calls the function NAME links. No header is read, so a macro does not
;; count. Put the libraries that it needs in CC.
;;
;;     (has-function? "build/probes" "cc -lm" "cos")
(define (has-function? cache cc name)
  &public
  (probe "has-function?" cache cc name (calling-function name) "try -w -fno-builtin"))

;; Return 1 if the C text SOURCE compiles.
(define (compiles? cache cc source)
  &public
  (probe "compiles?" cache cc source source "try -c"))

;; Return 1 if the C text SOURCE compiles and links, for which it needs a `main`.
(define (links? cache cc source)
  &public
  (probe "links?" cache cc source source "try"))
