;; Tests of `date`. Bad input is fatal, so test-data/cases/date.cases has that.

(require "core")
(require "math")
(require "date")

(for ([seconds text] [[0 "1970-01-01 00:00:00"] [-1 "1969-12-31 23:59:59"]
                      [951782399 "2000-02-28 23:59:59"] [951782400 "2000-02-29 00:00:00"]
                      [4107542400 "2100-03-01 00:00:00"] [2147483648 "2038-01-19 03:14:08"]
                      [-62135596800 "0001-01-01 00:00:00"] [253402300800 "10000-01-01 00:00:00"]])
  (expect text (format-date "%F %T" seconds)))

(expect "1970 01 02 03 04 05 97445" (format-date "%Y %m %d %H %M %S %s" " 097445 "))
(expect "%Y %1970 !p $(x),\n" (format-date "%%Y %%%Y !p $(x),\n" 0))
(expect nil (format-date nil 0))

(set-native "SOURCE_DATE_EPOCH" "12 ")
(expect 12 (source-date))
(set-native "SOURCE_DATE_EPOCH" nil)
(assert (> (source-date) 1700000000))
