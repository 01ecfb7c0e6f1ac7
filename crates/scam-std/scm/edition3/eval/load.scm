;; Loading files, from their source or from compiled objects.

(require "core")
(require "io")
(require "../io/bash.scm")
(require "../compile/service.scm")
(require "evaluate.scm")
(require "read.scm")
(require "write.scm")

;; The vector of the directories that `search-load-path` looks in: at first `.`, then those of
;; `SCAM_LIBPATH`.
(define *load-path* &public
  (cons "." (filter-out [nil] (split ":" (native-value "SCAM_LIBPATH")))))

;; The vector of the endings that `search-load-path` tries on a name: at first `["" ".scm"]`.
(define *load-extensions* &public
  ["" ".scm"])

;; Nil, or a function that is called with the name of each file before it is loaded.
(define *load-hook* &public nil)

;; Nil, or the function that reads the file being loaded: see `load`. A file that sets this has the
;; rest of its text read by that function.
(define *current-reader* &public nil)

(define (contents caller file)
  (join-lines (or (read-lines file)
                  (error (.. caller ": cannot read " file)))))

(define (announce file)
  (if *load-hook*
      (*load-hook* file)))

(define `(settings-for file)
  {file: file, on-disk: 1})

;;; Source

(define (load-text edition file text)
  (if *current-reader*
      (evaluate edition
                (concat-for (form (*current-reader* text) "")
                  (.. " " (form-text edition form) "\n"))
                nil (settings-for file))
      (let (([value others] (evaluate-part edition text nil (settings-for file))))
        (if others
            (load-text edition file others)
            value))))

(define (load-source edition file reader) &public
  (announce file)
  (let-global ((*current-reader* reader))
    (load-text edition file (contents "load" file))))

;;; Objects

;; An object is three lines: the heading and its version, a dictionary, and the checksum of that.
(define `object-heading "SCAM loadable object ")
(define `object-version 1)

(define (checksum object)
  (hash-output "%s" (emitting object)))

(define (object-text object)
  (.. object-heading object-version "\n" object "\n" (checksum object) "\n"))

;; Gives the name of the object for the source FILE: its ending from `*load-extensions*`, if it has
;; one, is replaced by `.scmo`.
;;
;;     (compiled-file-name "lib/text.scm")   ; "lib/text.scmo"
(define (compiled-file-name file) &public
  (define `stems
    (foreach (ending (filter-out [nil] *load-extensions*))
      (filtersub (.. "%" ending) "%" [file])))

  (.. (or (first stems) file) ".scmo"))

;; What must be the same, besides the files that it requires, for an object to stand in for FILE.
(define (fingerprint edition file)
  [(hash-file file) edition host-namespace (read-options)])

(define (write-object edition file) &public
  (let ((source (fingerprint edition file))
        ({pieces: pieces, layer: layer, requires: requires}
         (compile-in edition (contents "compile-file" file) nil (settings-for file))))
    (define `object
      {pieces: pieces, layer: layer, source: source, requires: (hash-files requires)})

    (let ((problem (write-file-atomic (compiled-file-name file) (object-text object))))
      (if problem
          (error (.. "compile-file: cannot write " (compiled-file-name file) ": " problem))
          (compiled-file-name file)))))

;; Says what is wrong with the object whose lines these are, or gives nil.
(define (object-fault [heading object sum])
  (let ((version (lastword heading)))
    (cond ((not (eq? heading (.. object-heading version)))
           "is not an object from compile-file")
          ((not (eq? version object-version))
           (.. "has format version " version ", which needs a newer scam"))
          ((not (eq? sum (checksum object)))
           "is damaged; compile it again from its source"))))

(define (run-object file {pieces: pieces, layer: layer})
  (announce file)
  (extend nil layer)
  (run-pieces pieces))

;; Runs the object FILE, which `compile-file` made, and gives its last value. This has the effect of
;; `load` on its source, and does not need the `scam` command.
(define (load-compiled file) &public
  (let ((lines (split "\n" (contents "load-compiled" file))))
    (let ((fault (object-fault lines)))
      (if fault
          (error (.. "load-compiled: " file " " fault))
          (run-object file (nth 2 lines))))))

;;; The path

;; Gives the path of the first readable file that is NAME with an ending from `*load-extensions*`,
;; in a directory of `*load-path*`, or nil. An absolute NAME is looked for only where it says.
(define (search-load-path name) &public
  (define `paths
    (if (filter "/%" [name])
        [name]
        (for (dir *load-path*) (resolve-path (or dir ".") name))))
  (define `candidates
    (concat-for (path paths)
      (concat-for (ending *load-extensions*)
        (quote-sh-arg (.. path ending)))))

  (bash-text (.. "for file in " candidates "; do if [ -f \"$file\" ] && [ -r \"$file\" ]; then "
                 "printf %s \"$file\"; break; fi; done")))

(define (up-to-date? edition file {source: source, requires: requires})
  (and source
       (eq? source (fingerprint edition file))
       (eq? requires (hash-files (dict-keys requires)))))

(define (load-by-name edition name) &public
  (let ((file (or (search-load-path name)
                  (error (.. "load-from-path: there is no " (format name) " in "
                             (concat-vec *load-path* ", "))))))
    (let ((lines (read-lines (compiled-file-name file))))
      (if (and (not (object-fault lines)) (up-to-date? edition file (nth 2 lines)))
          (run-object file (nth 2 lines))
          (load-source edition file nil)))))
