(require "core")
(require "rules.scm" &private)

(set libraries
     {base: {folder: "src/base"},
      net: {folder: "src/the net", uses: "base"},
      log: {folder: "src/log", uses: "base"}})

(expect (link-order nil) nil)
(expect (link-order "net") "net base")
(expect (link-order "base net log") "log net base")

(assert (see "'-Isrc/the net' -Isrc/base" (compile-flags "net")))

(let (([{targets: copies, options: options}]
       (recorded-rules (lambda () (c-install "/usr" "build/bin/a")))))
  (expect copies "/usr/bin/a")
  (assert (dict-get "untracked" options)))
