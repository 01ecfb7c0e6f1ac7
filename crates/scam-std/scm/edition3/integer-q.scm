;; Tests of `integer`.

(require "core")
(require "integer")

(expect [0 0 7 -12 31 171 15 5 -16 177]
        (for (s ["0" "-0x0" "007" " -12\n" "0x1F" "0XaB" "0o17" "0B101" "-0x10" "0x0B1"])
          (parse-int s)))
(expect [131072 16777216 3221225472 0] (for (s "128K 0x10M 3G 0K") (parse-int s)))
(expect [524288 1048576 4096 2048 -1073741824 1048576 27 27648 3072]
        (for (s "512k 1MB 4KiB 2kB -1giB 1m 0X1B 0x1BKB 0B11kiB") (parse-int s)))
(expect 340282366920938463463374607431768211456 (parse-int "0x100000000000000000000000000000000"))

(expect ["0x0" "0xff" "0x00020000" "0x1234" "0x000" "0x1"]
        [(hex 0) (hex 255) (hex "128K" 8) (hex "0x001234" 2) (hex "-0" "0b11") (hex 1 0)])
(expect "0xffffffffffffffffffff" (hex 1208925819614629174706175))

(expect [48 4083 4035] [(bit-and "0xff0" 51) (bit-or "0xff0" 51) (bit-xor "0xff0" 51)])
(expect [0 0 0] [(bit-and 0 0) (bit-or 0 0) (bit-xor "1G" "1G")])

(expect [5 0 1267650600228229401496703205376]
        [(shift-left 5 0) (shift-left 0 9) (shift-left 1 100)])
(expect [18 1 0 0]
        [(shift-right "0x1234" 8) (shift-right 8 3) (shift-right 8 4) (shift-right 8 "999G")])

(expect [8192 4096 0 12 -4 0]
        [(align-up "0x1001" "4K") (align-up "4K" "4K") (align-up 0 8) (align-up 10 3)
         (align-up -5 4) (align-up -1 4)])
