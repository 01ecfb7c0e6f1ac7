;; Turning a depfile into lines of a record.
;;
;; A depfile only looks like a makefile. rustc leaves `#` and `$` bare, no compiler escapes `%`, `;`
;; or `=`, and g++ adds rules and assignments for its modules. So an `awk` program takes the names
;; out of it, and writes each in a way that Make is sure to read. A name that it misreads is that of
;; no file, which costs a rebuild and never saves one.

(require "command.scm")
(require "record.scm")

;; Notes the targets, which are the arguments. Names are encoded as in a vector, and have no `./`.
(define `read-targets
  (._. "function bare(name) { sub(/^(\\.\\/+)+/, \"\", name); return name }"
       "BEGIN { for (i = 1; i < ARGC; i++) target[bare(ARGV[i])] = 1; ARGC = 1 }"))

;; Makes each field of a line one encoded word. `side` is the side of the colon on which the next
;; word is, or empty if the rest of the line does not count. A `#` that starts a name is no comment.
(define `split-line
  (._. "{ sub(/\\r$/, \"\") }"
       "!continued && /^[ \\t]*#( |$)/ { next }"
       "{ gsub(/!/, \"!1\"); gsub(/\\\\ /, \"!0\"); gsub(/\\\\\\t/, \"!+\"); gsub(/\\t/, \" \");"
       "gsub(/[[:cntrl:]]/, \"!3\"); gsub(/:[|]/, \": | \") }"
       "!continued { ours = 0; side = ($0 ~ /^[^ :]+ *[:+?]*=( |$)/) ? \"\" : \"left\";"
       "if ($0 !~ /:( |\\\\?$)/) sub(/:/, \": \") }"
       "{ continued = sub(/\\\\$/, \"\") }"))

;; Lists every ordinary prerequisite, and whether its rule is for one of the targets.
(define `read-words
  (._. "{ for (i = 1; i <= NF; i++) {"
       "name = bare($i); gsub(/\\\\#/, \"#\", name); gsub(/\\\\:/, \":\", name);"
       "gsub(/[$][$]/, \"$\", name);"
       "if ($i == \"|\" || $i == \"#\") side = \"\";"
       "else if (side == \"right\") { names[++count] = name; wanted[count] = ours }"
       "else if (side == \"left\") {"
       "if (sub(/:+$/, \"\", name)) side = \"right\";"
       "if (name in target) ours = named = 1 } } }"))

;; Most names are right for Make as they are, and share lines. One with neither a `/` nor a suffix
;; could be a directive or a special target. One that no system allows is given a line end, which
;; Make cannot express.
(define `write-names
  (._. "function flush() { if (line != \"\") print \"$1: \" line \"\\n\" line \":\"; line = \"\" }"
       "END { for (i = 1; i <= count; i++) {"
       "name = length(names[i]) > 4096 ? \"!2\" : names[i];"
       "if ((named && !wanted[i]) || (name in target) || seen[name]++) continue;"
       "if (name ~ /\\/|.\\./ && name !~ /[[;=|%*?()~:#$\\\\]|![^0]|!0$/) {"
       "gsub(/!0/, \"\\\\ \", name); line = line name \" \"; if (length(line) > 4096) flush() }"
       "else { gsub(/[$]/, \"$$\", name);"
       (.. "gsub(/#/, \"" hash-reference "\", name);")
       (.. "print \"" (found-lines "\" name \"" "\\n") "\" } }")
       "flush() }"))

;; Return a shell command that prints the lines of a record for what DEPFILE says of the TARGETS. If
;; it has no rule for any of them, it must call them something else, and all its rules count.
(define (reading-depfile depfile targets)
  &public
  (.. "LC_ALL=C awk '" (._. read-targets split-line read-words write-names) "' "
      (arguments (subst "!" "!1" targets)) " <" (arguments depfile)))
