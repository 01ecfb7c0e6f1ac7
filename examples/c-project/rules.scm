;; Rules for a C project in which each library and each program has a folder.
;;
;; A component names only the libraries that it uses directly. Its include path and its link line
;; get the ones that those use too.

(require "core")
(require "files")
(require "graph")
(require "rule")

;; The Makefile's settings. They are shell text, so they go into commands unquoted.
(declare CC &native)
(declare AR &native)
(declare CFLAGS &native)
(declare LDFLAGS &native)

;; The libraries declared so far: for each name, its `folder` and the libraries that it `uses`.
(define libraries {})

(define (library-field name field)
  (dict-get field (or (dict-get name libraries)
                      (error (.. "the library `" name "` must be declared before it is used")))))

;; Return USES and all that they need, with each library before those that it needs: a linker
;; reads its archives once, from left to right.
(define (link-order uses)
  (reverse (dependency-order (lambda (name) (library-field name "uses")) uses)))

(define (archive name)
  (.. "build/lib/lib" name ".a"))

;; Return the start of the command that compiles a file which may use the libraries USES.
(define (compiler uses)
  (define `include-flags
    (for (name (link-order uses))
      (.. "-I" (library-field name "folder"))))

  (._. CC CFLAGS (command-line (conj include-flags "-MMD"))))

;; Add the rules that compile the C files in FOLDER, and return the vector of their objects. The
;; compiler lists the headers that it read in a `.d` file.
(define (compile-folder folder uses)
  (let ((stems (basename (list-files ["%.c"] folder))))
    (pattern-rule stems ["build/<stem>.o"] ["<stem>.c"]
                  [(._. (compiler uses) (command "-c" "-o" "build/<stem>.o" "<stem>.c"))]
                  {depfile: "build/<stem>.d", label: "CC <stem>.c"})
    (patsubst "%" "build/%.o" stems)))

;; Build `build/lib/libNAME.a` from the C files in FOLDER, which may use the libraries USES.
(define (c-library name folder ?uses)
  &public
  (let ((objects (compile-folder folder uses))
        (target (archive name)))
    (set libraries (dict-set name {folder: folder, uses: uses} libraries))
    ;; `ar` would keep the object of a source that has gone.
    (rule [target] objects
          [(command "rm" "-f" target)
           (._. AR (command-line (append ["rcs" target] objects)))]
          {label: (.. "AR " target)})))

;; Build `build/bin/NAME` from the C files in FOLDER and the libraries USES.
(define (c-program name folder ?uses)
  &public
  (let ((inputs (append (compile-folder folder uses)
                        (for (library (link-order uses)) (archive library))))
        (target (.. "build/bin/" name)))
    (rule [target] inputs
          [(._. CC LDFLAGS (command-line (append ["-o" target] inputs)))]
          {label: (.. "LD " target)})))
