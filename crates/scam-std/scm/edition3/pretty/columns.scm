;; Padding text to a width. A literal template of `fmt` often needs no more than this, so it counts
;; characters in a way that brings little code with it.

(require "core")

;; What is left of the text that is being counted, with the word `x` for each character found so
;; far.
(define uncounted nil)

;; Puts MARK in the place of each of BYTES.
(define (mark-each bytes mark)
  (foreach (byte bytes)
    (if (findstring byte uncounted)
        (set uncounted (subst byte mark uncounted)))))

(define `(marked-common text)
  (subst " " "x" "\t" "x" "\n" "x" "-" "x" "." "x" "/" "x" "_" "x" "a" "x" "b" "x" "c" "x" "d" "x"
         "e" "x" "f" "x" "g" "x" "h" "x" "i" "x" "l" "x" "m" "x" "n" "x" "o" "x" "p" "x" "r" "x"
         "s" "x" "t" "x" "u" "x" "x" " x " text))

(define `other-ascii
  (._. "j k q v w y z 0 1 2 3 4 5 6 7 8 9 A B C D E F G H I J K L M N O P Q R S T U V W X Y Z"
       "! \" # $ % & ' ( ) * + , : ; < = > ? @ [ \\ ] ^ ` { | } ~"))

(define `(all-counted?)
  (not (subst "x" "" " " "" uncounted)))

;; In UTF-8, the bytes 128 to 191 continue a character. Any other byte is one.
(define (mark-rare)
  (set uncounted (subst "\x0b" " x " "\x0c" " x " "\x0d" " x " uncounted))
  (mark-each (._. "\x80 \x81 \x82 \x83 \x84 \x85 \x86 \x87 \x88 \x89 \x8a \x8b \x8c \x8d \x8e \x8f"
                  "\x90 \x91 \x92 \x93 \x94 \x95 \x96 \x97 \x98 \x99 \x9a \x9b \x9c \x9d \x9e \x9f"
                  "\xa0 \xa1 \xa2 \xa3 \xa4 \xa5 \xa6 \xa7 \xa8 \xa9 \xaa \xab \xac \xad \xae \xaf"
                  "\xb0 \xb1 \xb2 \xb3 \xb4 \xb5 \xb6 \xb7 \xb8 \xb9 \xba \xbb \xbc \xbd \xbe \xbf")
             " ")
  (mark-each (._. "\x01 \x02 \x03 \x04 \x05 \x06 \x07 \x08 \x0e \x0f \x10 \x11 \x12 \x13 \x14 \x15"
                  "\x16 \x17 \x18 \x19 \x1a \x1b \x1c \x1d \x1e \x1f \x7f")
             " x "))

;; Gives the spaces that TEXT lacks to be WIDTH characters wide.
(define (spaces-to width text) &public
  (set uncounted (marked-common text))
  (if (not (all-counted?)) (mark-each other-ascii " x "))
  (if (not (all-counted?)) (mark-rare))
  (subst " " "" "x" " " (nth-rest (words (._. "x" uncounted)) (repeat-words "x" width))))

(define (align-left width text) &public
  (.. text (spaces-to width text)))

(define (align-right width text) &public
  (.. (spaces-to width text) text))
