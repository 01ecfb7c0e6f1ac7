;; The time, and dates as text.
;;
;; A time is a whole number of seconds since the start of 1970, in UTC.

(require "core")
(require "math")
(require "core/digits.scm")
(require "io/bash.scm")

;; Return TEXT without its outer blanks. If it is no time, blame the function WHO.
(define (checked-time who text)
  (let ((digits (patsubst "-%" "%" (strip text))))
    (if (or (not digits) (word 2 digits) (non-digits digits))
        (error (.. who ": \"" text "\" is not a whole number of seconds"))
        (strip text))))

;; Return the time. That takes a process.
(define (now)
  &public
  (or (bash-short "date +%s")
      (error "now: the program `date` gave no time")))

;; Return the time that a reproducible build should say it was made at: the variable
;; `SOURCE_DATE_EPOCH`, from the environment or the Makefile. If that is unset or empty, return
;; `(now)`.
(define (source-date)
  &public
  ;; Make would expand a `$` in a value from the environment.
  (let ((given (if (filter "environment undefined" (native-origin "SOURCE_DATE_EPOCH"))
                   (native-value "SOURCE_DATE_EPOCH")
                   (native-var "SOURCE_DATE_EPOCH"))))
    (if (strip given)
        (checked-time "source-date: SOURCE_DATE_EPOCH" given)
        (now))))

;;; The calendar

;; Years start on 1 March here, so that a leap day comes last. An era is 400 of them.
(define `days-in-era 146097)
(define `days-from-year-0-to-1970 719468)

;; Return `[YEAR MONTH DAY]` for DAY, counted from 0, of the year that starts in March of YEAR.
(define (date-in-year year day)
  (let ((month (// (+ (* 5 day) 2) 153)))
    [(if (filter "10 11" month) (+ year 1) year)
     (word (1+ month) "3 4 5 6 7 8 9 10 11 12 1 2")
     (- (1+ day) (// (+ (* 153 month) 2) 5))]))

;; Return `[YEAR MONTH DAY]` for DAY, counted from 0, of ERA.
(define (date-in-era era day)
  (define `leap-days-so-far
    (+ (- (// day 1460) (// day 36524)) (// day (- days-in-era 1))))

  (let ((year (// (- day leap-days-so-far) 365)))
    (date-in-year (+ (* era 400) year)
                  (- day (+ (* 365 year) (- (// year 4) (// year 100)))))))

;; Return `[YEAR MONTH DAY]` for the time SECONDS.
(define (date-of seconds)
  (let ((day (+ (// seconds 86400) days-from-year-0-to-1970)))
    (date-in-era (// day days-in-era) (mod day days-in-era))))

;;; Text

(define (two-digits n)
  (if (filter "0 1 2 3 4 5 6 7 8 9" n) (.. 0 n) n))

(define (four-digits year)
  (if (filter "-%" year)
      year
      (.. (two-digits (// year 100)) (two-digits (mod year 100)))))

;; Return FORMAT with the date and time SECONDS, in UTC, in place of its codes. It starts no
;; process. Any other code is a fatal error.
;;
;; | code | stands for |
;; | --- | --- |
;; | `%Y`, `%m`, `%d` | the year in at least four digits; the month and the day in two |
;; | `%H`, `%M`, `%S` | the hour, from `00` to `23`; the minute; the second |
;; | `%F`, `%T` | `%Y-%m-%d`; `%H:%M:%S` |
;; | `%s` | SECONDS |
;; | `%%` | `%` |
;;
;;     (format-date "%FT%TZ" 1709210096)  ; "2024-02-29T12:34:56Z"
(define (format-date format seconds)
  &public
  (let ((time (+ (checked-time "format-date" seconds) 0)))
    (let (([year month day] (date-of time))
          (second (mod time 86400)))
      (let ((text (subst "%%" "!p" "%F" "%Y-%m-%d" "%T" "%H:%M:%S"
                         "%Y" (four-digits year) "%m" (two-digits month) "%d" (two-digits day)
                         "%H" (two-digits (// second 3600))
                         "%M" (two-digits (mod (// second 60) 60))
                         "%S" (two-digits (mod second 60))
                         "%s" time
                         [format])))
        (if (findstring "%" text)
            (error (.. "format-date: \"" format "\" has a code other than "
                       "%Y %m %d %H %M %S %F %T %s and %%")))
        (promote (subst "!p" "%" text))))))
