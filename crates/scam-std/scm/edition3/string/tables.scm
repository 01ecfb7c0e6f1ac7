;; Tables of the bytes: word N of each is the encoded byte N. Generated code is text, so a table
;; costs more the more it holds. The cheaper ones have `!.` for the bytes that they lack.

(require "../../runtime/base.scm")
(require "../core/cache.scm")

(define `printable
  (._. "!0 !1 \" # $ % & ' ( ) * + , - . /"
       "0 1 2 3 4 5 6 7 8 9 : ; < = > ?"
       "@ A B C D E F G H I J K L M N O"
       "P Q R S T U V W X Y Z [ \\ ] ^ _"
       "` a b c d e f g h i j k l m n o"
       "p q r s t u v w x y z { | } ~"))

;; The bytes 1 to 127, without the control bytes that are not white space.
(define ascii-bytes
  &public
  (._. "!. !. !. !. !. !. !. !. !+ !2 !4 !5 !3 !. !."
       "!. !. !. !. !. !. !. !. !. !. !. !. !. !. !. !."
       printable
       "!."))

;; Make text for the bytes 128 to 191. A `$` takes one byte for the name of a variable, so of a
;; character of two bytes it leaves the second.
(define `continuation-bytes
  (._. "$À $Á $Â $Ã $Ä $Å $Æ $Ç $È $É $Ê $Ë $Ì $Í $Î $Ï"
       "$Ð $Ñ $Ò $Ó $Ô $Õ $Ö $× $Ø $Ù $Ú $Û $Ü $Ý $Þ $ß"
       "$à $á $â $ã $ä $å $æ $ç $è $é $ê $ë $ì $í $î $ï"
       "$ð $ñ $ò $ó $ô $õ $ö $÷ $ø $ù $ú $û $ü $ý $þ $ÿ"))

;; A character that starts with each of the bytes 194 to 240, and goes on as `á` or `Ñ` does.
(define `characters
  (._. "\xc2\xa1 \xc3\xa1 \xc4\xa1 \xc5\xa1 \xc6\xa1 \xc7\xa1 \xc8\xa1 \xc9\xa1 \xca\xa1 \xcb\xa1"
       "\xcc\xa1 \xcd\xa1 \xce\xa1 \xcf\xa1 \xd0\xa1 \xd1\xa1 \xd2\xa1 \xd3\xa1 \xd4\xa1 \xd5\xa1"
       "\xd6\xa1 \xd7\xa1 \xd8\xa1 \xd9\xa1 \xda\xa1 \xdb\xa1 \xdc\xa1 \xdd\xa1 \xde\xa1 \xdf\xa1"
       "\xe0\xa1\xa1 \xe1\xa1\xa1 \xe2\xa1\xa1 \xe3\xa1\xa1 \xe4\xa1\xa1 \xe5\xa1\xa1"
       "\xe6\xa1\xa1 \xe7\xa1\xa1 \xe8\xa1\xa1 \xe9\xa1\xa1 \xea\xa1\xa1 \xeb\xa1\xa1"
       "\xec\xa1\xa1 \xed\x91\xa1 \xee\xa1\xa1 \xef\xa1\xa1 \xf0\xa1\xa1\xa1"))

;; Return `ascii-bytes` and the bytes of nearly all UTF-8 text, without starting a process. Return nil
;; if Make would warn of the variable that this reads.
(define (utf8-bytes)
  &public
  (if (not (findstring "warn-undefined" (native-value "MAKEFLAGS")))
      (cached "^string.utf8-table"
              (._. ascii-bytes
                   (native-call "if" nil nil
                                (._. continuation-bytes "!. !."
                                     (.. "$(subst $Ñ,,$(subst $á,," characters "))")))))))

;; Return the bytes 1 to 255. On Make, this starts a process the first time.
(define (every-byte)
  (define `octal "0 1 2 3 4 5 6 7")
  (define `escapes
    (foreach (high "0 1 2 3")
      (foreach (middle octal)
        (addprefix (.. "\\" high middle) octal))))
  (define `others
    (._. (wordlist 2 9 escapes) (wordlist 15 32 escapes) (wordlist 128 256 escapes)))

  (cached "^string.byte-table"
          (let ((fetched (bytes (subst " " "\\040" others))))
            (._. (wordlist 1 8 fetched) (wordlist 9 13 ascii-bytes) (wordlist 9 26 fetched)
                 printable (nth-rest 27 fetched)))))

(define `all-bytes
  &public
  (every-byte))

;; Return the first true `(SEARCH table)`, for the tables from the cheapest on.
(define `(search-byte-tables search)
  &public
  (or (search ascii-bytes) (search (utf8-bytes)) (search all-bytes)))
