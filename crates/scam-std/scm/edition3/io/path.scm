;; The text of paths. Nothing here looks at the file system, and a path may hold blanks.

(require "../../runtime/base.scm")
(require "core")
(require "../core/long.scm")

;; Gives PATH up to and including its last `/`, or `./` if it has none.
(define (path-dir path) &public
  (promote (dir [path])))

;; Gives what follows the last `/` of PATH.
(define (path-notdir path) &public
  (promote (notdir [path])))

;; Gives PATH without the last `.` of its final component and what follows that.
;;
;;     (path-basename "d/a.tar.gz")   ; "d/a.tar"
(define (path-basename path) &public
  (if path
      (promote (basename [path]))))

;; The `..` components that have yet to cancel one, on the way from the end of a path to its start.
(declare parents)

(define (uncancelled components)
  (set parents nil)
  (let ((kept (foreach (component (reverse components))
                (cond ((filter ".." component) (set parents (._. ".." parents)))
                      (parents (set parents (rest parents)))
                      (else component)))))
    (append parents (reverse kept))))

(define (cancel-parents components)
  (if (findstring ".." components)
      (uncancelled components)
      components))

;; Gives PATH without empty and `.` components, and with each `..` cancelled against an ordinary
;; component before it. If no component is left, `.` stands in. A leading and a trailing `/` stay.
;;
;;     (clean-path "a//b/./../c/")   ; "a/c/"
(define (clean-path path) &public
  (define `components (cancel-parents (strip (drop-words "." (subst "/" " " [path])))))
  (if path
      (promote (patsubst "/./" "/" (.. (if (filter "/%" [path]) "/")
                                       (or (subst " " "/" components) ".")
                                       (if (filter "%/" [path]) "/"))))))

;; Gives the clean path of PATH, taken as relative to DIR unless it starts with `/`.
(define (resolve-path dir path) &public
  (clean-path (if (filter "/%" [path]) path (.. dir "/" path))))

;; Gives PATH as one word that is safe in a rule, and stays below any directory that it is added
;; to. White space, Make's special characters, `..` and a leading `/` become codes that start
;; with `+`.
;;
;;     (escape-path "../my file")   ; "+./my+0file"
(define (escape-path path) &public
  (patsubst "/%" "+@%"
            (subst "!." "" "!+" "+-" "!2" "+_" "!" "+" "#" "+H" "=" "+E" "\\" "+B" "$" "+D" ":" "+C"
                   ";" "+S" "|" "+V" "%" "+P" "~" "+T" "*" "+A" "?" "+Q" ".." "+."
                   [(subst "+" "+2" path)])))

;; Gives the path that `escape-path` turned into ESCAPED.
(define (unescape-path escaped) &public
  (subst "+@" "/" "+0" " " "+1" "!" "+H" "#" "+E" "=" "+B" "\\" "+D" "$" "+C" ":"
         "+S" ";" "+V" "|" "+P" "%" "+T" "~" "+A" "*" "+Q" "?" "+-" "\t" "+_" "\n"
         "+3" (byte-for-code "+3" "\x0d" escaped) "+4" (byte-for-code "+4" "\x0b" escaped)
         "+5" (byte-for-code "+5" "\x0c" escaped) "+." ".." "+2" "+"
         escaped))
