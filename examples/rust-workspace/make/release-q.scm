(require "core")
(require "release.scm")

(expect (archive-name "a" "1.0" "x86_64-unknown-linux-gnu") "a-1.0-linux-x86_64.tar.gz")
(expect (archive-name "a" "1.0" "aarch64-apple-darwin") "a-1.0-macos-aarch64.tar.gz")
