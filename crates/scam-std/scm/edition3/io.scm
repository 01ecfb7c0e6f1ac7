;; Commands, streams, files and paths.
;;
;; File names are taken literally, and data may be any bytes but NUL, of any length. Neither is
;; ever run as code. A result described as a *status* is nil on success, and otherwise says what
;; went wrong; a failure does not end the program.
;;
;; Commands run in `bash` with `LC_ALL=C`, also when the module is part of a library that an
;; ordinary Makefile includes.
;;
;; If the environment variable `SCAM_DEBUG` holds an `S`, each command is printed before it runs.

(require "io/bash.scm" &export quote-sh-arg quote-sh-file)
(require "io/command.scm" &export)
(require "io/stream.scm" &export)
(require "io/file.scm" &export)
(require "io/hash.scm" &export)
(require "io/path.scm" &export)
