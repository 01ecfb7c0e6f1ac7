;; Rules for a C project in which each library and each program has a folder.
;;
;; A component names only the libraries that it uses directly. Its include path and its link line
;; get the ones that those use too.

(require "core")
(require "files")
(require "graph")
(require "probe")
(require "rule")
(require "text")

;; The Makefile's settings. They are shell text, so they go into commands unquoted. The function of
;; a `late-rule` reads them when Make comes to its target, and so sees what `debug` adds.
(declare CC &native)
(declare AR &native)
(declare CFLAGS &native)
(declare LDFLAGS &native)

(define config-header "build/config.h")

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

;; Return the flags for compiling a file which may use the libraries USES.
(define (compile-flags uses)
  (command-line (append (for (name (link-order uses)) (.. "-I" (library-field name "folder")))
                        ["-Ibuild" "-fPIC" "-MMD"])))

;; Return the function that gives the command for a file which may use the libraries USES. The
;; compiler lists the headers that it read in a `.d` file.
(define (compiler uses)
  (let ((flags (compile-flags uses)))
    (lambda (object source)
      [(._. CC CFLAGS flags (command-line (._. "-c" "-o" object source)))])))

;; Add the rules that compile the C files in FOLDER, and return the vector of their objects.
(define (compile-folder folder uses)
  (let ((stems (basename (list-files ["%.c"] folder)))
        (compile (compiler uses)))
    (define `objects (patsubst "%" "build/%.o" stems))

    (for (stem stems)
      (late-rule [(.. "build/" stem ".o")] [(.. stem ".c")] compile
                 {depfile: (.. "build/" stem ".d"), label: (.. "CC " stem ".c")}))
    (if stems (rule objects [] [] {after: [config-header]}))
    objects))

;; Add the rule that links TARGET from OBJECTS and the libraries USES, with the vector FLAGS.
(define (link target objects uses ?flags)
  (late-rule [target] (append objects (for (name (link-order uses)) (archive name)))
             (lambda (_ inputs)
               [(._. CC LDFLAGS (command-line (append flags ["-o" target] inputs)))])
             {label: (.. "LD " target)}))

;; Make `config.h` define `HAVE_NAME` for each of FUNCTIONS that there is.
(define (c-config functions)
  &public
  (file-rule config-header
             (concat-for (name functions "")
               (if (has-function? "build/probes" CC name)
                   (.. "#define HAVE_" (macro-name name) " 1\n")))))

;; Build `build/lib/libNAME.a` and `.so` from the C files in FOLDER, which may use the libraries
;; USES.
(define (c-library name folder ?uses)
  &public
  (let ((objects (compile-folder folder uses))
        (target (archive name)))
    (set libraries (dict-set name {folder: folder, uses: uses} libraries))
    ;; `ar` would keep the object of a source that has gone.
    (rule [target] objects
          [(command "rm" "-f" target)
           (._. AR (command-line (append ["rcs" target] objects)))]
          {label: (.. "AR " target)})
    (link (.. "build/lib/lib" name ".so") objects uses ["-shared"])))

;; Build `build/bin/NAME` from the C files in FOLDER and the libraries USES.
(define (c-program name folder ?uses)
  &public
  (link (.. "build/bin/" name) (compile-folder folder uses) uses))

;; Have `install` copy FILES from `build/` to the same places under ROOT, where no record belongs.
(define (c-install root files)
  &public
  (for (file files)
    (define `copy (.. root (patsubst "build/%" "/%" file)))
    (rule [copy] [file] [(command "install" file copy)] {untracked: 1, label: (.. "INSTALL " file)})
    (rule ["install"] [copy] [] {phony: 1}))
  nil)
