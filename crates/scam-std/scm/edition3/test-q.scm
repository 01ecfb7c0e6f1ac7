(require "core")
(require "test")

;; What a failure prints is tested with `scam test`, in the tests of the command.

(define steps nil)

(define (step value)
  (set steps (conj steps value) value))

(expect nil (test "a check gives its value, and evaluates each operand once"
              (expect 1 (check-equal (step "a b") (step "a b")))
              (expect "c" (check (step "c")))
              (expect ["a b" "a b" "c"] steps)))

(test "any expression can be checked"
  (check-equal {a: [1 "\n"]} {a: [1 "\n"]})
  (check-equal 'x (let ((compare 'x)) compare)))
