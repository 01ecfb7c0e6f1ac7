(require "core")
(require "rules.scm" &private)

(set libraries
     {base: {folder: "src/base"},
      net: {folder: "src/net", needs: "base"},
      log: {folder: "src/log", needs: "base"}})

(expect (link-order nil) nil)
(expect (link-order "net") "net base")
(expect (link-order "base net log") "net log base")

(expect (rule "a" "b c" "cat $^ > $@")
        "a: b c\n\t@mkdir -p $(@D)\n\tcat $^ > $@\n")

(assert (see "-Isrc/net -Isrc/base" (compile-rules "app" (link-order "net"))))
