(require "core")
(require "interpolate.scm" &private)

(expect (interpolate "plain") "plain")
(expect (let ((who "world")) (interpolate "Hello, {who}!")) "Hello, world!")
(expect (interpolate "{(words [1 2])}{\"\\x7b\"}}") "2{}")
