(require "core")
(require "eval")
(require "string")

(print (string-len "né") " " (reverse [1 "a b"]))
(print (load-compiled "sample.scmo"))
(print (eval-string "(loud ((prefixer (count-down 3 0)) \"th\"))"))
(print (string-to-bytecodes "ü\x02") " " (format (split "," "a\x0d,b")))
