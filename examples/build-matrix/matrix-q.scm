(require "core")
(require "matrix.scm" &private)

(define axes "os=linux,macos cpu=arm64 mode=debug,release")

(expect (matrix nil) nil)
(expect (matrix axes) "linux-arm64-debug linux-arm64-release macos-arm64-debug macos-arm64-release")
(expect (matrix axes "macos-debug linux") "macos-arm64-release")

(expect (matrix-value axes "macos-arm64-debug" "mode") "debug")
