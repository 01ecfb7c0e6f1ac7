(require "core")
(require "sdk.scm" &private)

(expect (choose-sdk ">=1.9, <2" "1.9.4 2.0.1 1.10.0 1.11.0-rc.1") "1.10.0")
(expect (choose-sdk "~1.9" "1.9.12 1.10.0 1.9.4") "1.9.12")
