;; Padding text to a width. A literal template of `fmt` often needs no more than this, so it counts
;; characters in a way that brings little code with it.

(require "core")
(require "../../runtime/base.scm")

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

;; The octal codes that start with one of STARTS.
(define (codes-from starts)
  (foreach (start starts) (addprefix start "0 1 2 3 4 5 6 7")))

;; The list of the bytes that have the octal CODES. On Make, its first use starts a process.
(define (bytes-with codes)
  (bytes (subst " " "\\040" (addprefix "\\" codes))))

;; In UTF-8, the bytes 128 to 191 continue a character. Any other byte is one. Those that start a
;; longer character are words of their own by then, so only the control bytes are left to mark.
(define (mark-rare)
  (if (has-white-space? (subst " " "" uncounted))
      (set uncounted (subst "\x0b" " x " "\x0c" " x " "\x0d" " x " uncounted)))
  (mark-each (bytes-with (codes-from "20 21 22 23 24 25 26 27")) " ")
  (mark-each (bytes-with (._. (rest (codes-from "00 02 03")) "010 016 017 177")) " x "))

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
