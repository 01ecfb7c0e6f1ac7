;; Rules for a C project in which each library and each program has a folder.
;;
;; A component names only the libraries that it uses directly. Its include path and its link line
;; get the ones that those use too.

(require "core")

;; The libraries declared so far: for each name, its `folder` and all the libraries that it `needs`.
(define libraries {})

(define (library-field name field)
  (dict-get field (or (dict-get name libraries)
                      (error (.. "the library `" name "` must be declared before it is used")))))

;; Return USES and all that they need, with each library before those that it needs: a linker
;; reads its archives once, from left to right.
(define (link-order uses)
  (reverse (uniq (reverse (append-for (name uses)
                            (cons name (library-field name "needs")))))))

(define (archive name)
  (.. "build/lib/lib" name ".a"))

(define (objects-in folder)
  (patsubst "%.c" "build/%.o" (sort (wildcard (.. folder "/*.c")))))

;; Return the text of a rule. Each one makes its own folder, so that they can run in any order.
(define (rule target prerequisites ...commands)
  (.. target ": " (strip prerequisites) "\n"
      (concat-for (command (cons "@mkdir -p $(@D)" commands) "")
        (.. "\t" command "\n"))))

;; The compiler lists the headers that it read in a `.d` file, for the next run of Make.
(define (compile-rules folder needs)
  (define `include-flags
    (foreach (name needs)
      (.. "-I" (library-field name "folder"))))

  (.. (rule (.. "build/" folder "/%.o") (.. folder "/%.c")
            (strip (._. "$(CC) $(CFLAGS)" include-flags "-MMD -MP -c -o $@ $<")))
      "-include " (patsubst "%.o" "%.d" (objects-in folder)) "\n"))

;; Build `build/lib/libNAME.a` from the C files in FOLDER, which may use the libraries USES.
(define (c-library name folder ?uses)
  &public
  (let ((needs (link-order uses)))
    (set libraries (dict-set name {folder: folder, needs: needs} libraries))
    (native-eval (compile-rules folder needs))
    (native-eval (rule (archive name) (objects-in folder)
                       "@rm -f $@"
                       "$(AR) rcs $@ $^"))))

;; Build `build/bin/NAME` from the C files in FOLDER and the libraries USES.
(define (c-program name folder ?uses)
  &public
  (let ((needs (link-order uses)))
    (native-eval (compile-rules folder needs))
    (native-eval (rule (.. "build/bin/" name)
                       (._. (objects-in folder) (foreach (library needs) (archive library)))
                       "$(CC) $(LDFLAGS) -o $@ $^"))))
