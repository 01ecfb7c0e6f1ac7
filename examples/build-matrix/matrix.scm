;; Every combination of a few choices.
;;
;; AXES is a list such as `os=linux,macos mode=debug,release`. A configuration is one value of each
;; axis, joined by dashes: `linux-debug`. So a value cannot have a dash in it.

(require "core")
(require "list")

(define (axis-name axis)
  (first (split "=" axis)))

(define (axis-values axis)
  (split "," (nth 2 (split "=" axis))))

(define (combinations axes)
  (if (rest axes)
      (let ((tails (combinations (rest axes))))
        (foreach (value (axis-values (first axes)))
          (addprefix (.. value "-") tails)))
      (if axes (axis-values (first axes)))))

;; Return true if CONFIGURATION has all the values that PATTERN has, such as `macos-debug`.
(define (matches? configuration pattern)
  (not (vec-subtract (split "-" pattern) (split "-" configuration))))

;; Return the configurations of AXES, less those that match one of the patterns in EXCLUDED.
(define (matrix axes ?excluded)
  &public
  (select-words (lambda (configuration)
                  (not (any? (lambda (pattern) (matches? configuration pattern)) excluded)))
                (combinations axes)))

;; Return the value that CONFIGURATION has for the axis called NAME.
(define (matrix-value axes configuration name)
  &public
  (let ((position (index-of (for (axis axes) (axis-name axis)) name)))
    (if (word-index? position)
        (nth position (split "-" configuration))
        (error (.. "there is no axis called `" name "`")))))
