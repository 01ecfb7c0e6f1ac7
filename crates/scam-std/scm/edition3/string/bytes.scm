;; Cutting text into bytes. This part serves the library itself: `string` does not export it.
;;
;; Make cannot step through a string, so it takes one `subst` for each byte value that may occur.
;; Most programs use few of the 255, so the chain of `subst` starts empty, and gains a link
;; whenever a text turns out to hold a new byte.

(require "../core/code.scm")

;; The bytes 128 to 191, which continue a UTF-8 sequence.
(define `continuation-bytes
  (._. "\x80 \x81 \x82 \x83 \x84 \x85 \x86 \x87 \x88 \x89 \x8a \x8b \x8c \x8d \x8e \x8f"
       "\x90 \x91 \x92 \x93 \x94 \x95 \x96 \x97 \x98 \x99 \x9a \x9b \x9c \x9d \x9e \x9f"
       "\xa0 \xa1 \xa2 \xa3 \xa4 \xa5 \xa6 \xa7 \xa8 \xa9 \xaa \xab \xac \xad \xae \xaf"
       "\xb0 \xb1 \xb2 \xb3 \xb4 \xb5 \xb6 \xb7 \xb8 \xb9 \xba \xbb \xbc \xbd \xbe \xbf"))

;; The vector of the bytes 1 to 255.
(define all-bytes
  &public
  (._. "\x01 \x02 \x03 \x04 \x05 \x06 \x07 \x08 !+ !2 !4 !5 !3 \x0e \x0f"
       "\x10 \x11 \x12 \x13 \x14 \x15 \x16 \x17 \x18 \x19 \x1a \x1b \x1c \x1d \x1e \x1f"
       "!0 !1 \" # $ % & ' ( ) * + , - . /"
       "0 1 2 3 4 5 6 7 8 9 : ; < = > ?"
       "@ A B C D E F G H I J K L M N O"
       "P Q R S T U V W X Y Z [ \\ ] ^ _"
       "` a b c d e f g h i j k l m n o"
       "p q r s t u v w x y z { | } ~ \x7f"
       continuation-bytes
       "\xc0 \xc1 \xc2 \xc3 \xc4 \xc5 \xc6 \xc7 \xc8 \xc9 \xca \xcb \xcc \xcd \xce \xcf"
       "\xd0 \xd1 \xd2 \xd3 \xd4 \xd5 \xd6 \xd7 \xd8 \xd9 \xda \xdb \xdc \xdd \xde \xdf"
       "\xe0 \xe1 \xe2 \xe3 \xe4 \xe5 \xe6 \xe7 \xe8 \xe9 \xea \xeb \xec \xed \xee \xef"
       "\xf0 \xf1 \xf2 \xf3 \xf4 \xf5 \xf6 \xf7 \xf8 \xf9 \xfa \xfb \xfc \xfd \xfe \xff"))

;; The words that stand for single bytes in the output of the chain.
(define known "!0 !1 !2 !3 !4 !5 !+ !p")

;; The bytes that have a link in the chain. `%` and the encoded bytes never need one.
(define linked nil)

;; The start of the chain. A link reads the one before it as a plain variable, which sees the same
;; `$1` and is far cheaper than a call.
(define (first-link text)
  (subst "!" " !" "%" " !p" text))

;; The name of the variable that holds the newest link.
(define chain (native-name first-link))

;; Add a link that starts a word at each BYTE.
(define (add-link byte)
  ;; A few links can share a variable. Many cannot: Make scans a call once for each call around it.
  (define `earlier
    (if (word 12 (native-value chain))
        (.. "$(" chain ")")
        (native-value chain)))

  (let ((name (.. "^string.link" (words linked)))
        (cut (if (findstring byte continuation-bytes) (.. "!!" byte) byte)))
    (set-native-fn name (.. "$(subst " (quote-text byte) ", " (quote-text cut) "," earlier ")"))
    (set chain name)
    (set linked (._. linked byte))
    (set known (._. known cut))))

;; The links for the digits, `+` and `p` also cut into codes such as `!0`, so mend those.
(define `(run-chain text)
  (subst "! " "!" (native-call chain text)))

;; Return PIECES, the output of the chain for TEXT, unless the chain needs more links for it.
(define (complete text pieces)
  (if (filter-out known pieces)
      (begin
        (foreach (byte (filter-out (._. "!%" linked) (subst "%" "" all-bytes)))
          (if (findstring byte text)
              (add-link byte)))
        (run-chain text))
      pieces))

;; Return the encoded bytes of S, each after a space, and with `!!` before each continuation byte.
(define (marked-bytes s)
  &public
  (if s
      (let ((text [s]))
        (subst "!p" "%" (complete text (run-chain text))))))
