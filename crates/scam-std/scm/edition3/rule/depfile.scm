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

(define awk-command
  (.. "LC_ALL=C awk '" (._. read-targets split-line read-words write-names) "' "))

;; A shell function that spares the usual short depfile a program. It succeeds, with the names in
;; `$rule_names`, if its input has one rule for the target `$1` alone, whose names are right for
;; Make as they are, and then only rules with no prerequisites. A shell reads a byte at a time, so
;; it gives up on a long one.
(define scan-function
  (._. "rule_scan() { rule_read= rule_more=1;"
       "while IFS= read -r rule_line || test \"$rule_line\"; do"
       "rule_read=$rule_read$rule_line; test ${#rule_read} -lt 1000 || return;"
       "if test $rule_more; then rule_names=\"$rule_names ${rule_line%\\\\}\";"
       "case $rule_line in *\\\\) ;; *) rule_more= ;; esac;"
       "else case $rule_line in *:?* | *[!:]) return 1 ;; esac; fi; done;"
       "case $rule_names in \" $1: \"*[!\\ ]*) rule_names=${rule_names#\" $1:\"} ;;"
       "*) return 1 ;; esac;"
       "case $rule_names in *[!-+./0-9A-Z_a-z\\ ]*) return 1 ;; esac;"
       "for rule_line in $rule_names; do"
       "case $rule_line in ./* | \"$1\" | *\\ *) return 1 ;; */* | ?*.*) ;; *) return 1 ;; esac;"
       "done; }; "))

;; Return a shell command that sets the arguments to the lines of a record for what DEPFILE says of
;; PATHS, and `$rule_names` to text that is about as long. If it has no rule for any of them, it
;; must call them something else, and all its rules count.
(define (reading-depfile depfile paths)
  &public
  (let ((file (all-quoted depfile)))
    (.. scan-function "if test ! -f " file "; then :; "
        (if (not (word 2 paths))
            (.. "elif rule_scan " (all-quoted (patsubst "./%" "%" paths)) " <" file "; "
                "then set -- \"\\$1:$rule_names\" \"$rule_names:\"; "))
        "else rule_names=$(" awk-command (all-quoted (subst "!" "!1" paths)) " <" file ") && "
        "set -- \"$rule_names\"; fi")))
