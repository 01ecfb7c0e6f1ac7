;; Tests of `data`. Bad input is fatal, so the `differential` tests of `scam-cli` have that.

(require "core")
(require "data")

;;; JSON

(define json
  (.. "\xef\xbb\xbf{ \"name\": \"a b!\", \"n\": [-0.50e+3, true, null, [], [[\"\"], {}]],\x0d\n"
      "\t\"50%\": {\"\": \"\\\\\\\"\\/\\n\", \"k\\u0065y\": \"$(x), #é\"} }\x0d\n"))

(expect {name: "a b!", n: ["-0.50e+3" "true" nil nil [[""] nil]],
         "50%": {"": "\\\"/\n", key: "$(x), #é"}}
        (json-get [] json))
(expect "true" (json-get ["n" 2] json))
(expect "\\\"/\n" (json-get ["50%" ""] json))

(for (path [["5%"] ["n" 0] ["n" 6] ["n" "x"] ["n" 99999999999999999999] ["name" 1] ["x" "y"]])
  (expect nil (json-get path json)))

(expect "\x08\x0c\x0d\t\x01A é€😀\xf4\x8f\xbf\xbf"
        (json-get []
                  "\"\\b\\f\\r\\t\\u0001\\u0000A \\u00E9\\u20ac\\ud83d\\ude00\\udbff\\udfff\""))

(define repeated "{\"a\": {\"x\": 1}, \"b\": 2, \"a\": {\"y\": 3}}")

(expect {a: {y: 3}, b: 2} (json-get [] repeated))
(expect nil (json-get ["a" "x"] repeated))

(expect "\"\"" (json-quote nil))
(expect "\"é !2 \\\"\\\\\\n\\t\\r\\f\\u000b\"" (json-quote "é !2 \"\\\n\t\x0d\x0c\x0b"))
(expect "\"\\u0001\\b\\u001f\x7f\"" (json-quote "\x01\x08\x1f\x7f"))

;;; TOML

(define toml "
title = \"a # b\"  # it's a \"comment
site . 'x.y' = { port = 0x1F, tags = [[1_000], [
  +inf, # none
  1979-05-27 07:32:00.5Z,
]], a.b = false }

[package.metadata]
path = 'C:\\new\\'

[[bin]]
name = \"one\"

[package]
text = \"\"\"
\"quoted\" \\
    and \\U0001F600\"\"\"\"
raw = '''it's\\n
'''

[bin.extra]
1.5 = 2

[[bin]]
")

(expect {title: "a # b",
         site: {"x.y": {port: "0x1F", tags: [["1_000"] ["+inf" "1979-05-27 07:32:00.5Z"]],
                        a: {b: "false"}}},
         package: {metadata: {path: "C:\\new\\"}, text: "\"quoted\" and 😀\"", raw: "it's\\n\n"},
         bin: [{name: "one", extra: {1: {5: 2}}} nil]}
        (toml-get [] toml))
(expect 2 (toml-get ["bin" 1 "extra" 1 5] toml))
(expect nil (toml-get ["bin" 2 "name"] toml))
(expect nil (toml-get [] nil))

(define toml-1.1 "
a = { # }
  1 = [07:32, 1979-05-27 07:32-07:00]

  , 'b'.c = {
  }, d = { e = \"\\e\\x41\\xe9\\\\x\", f = '\\e', },
}
")

(expect {a: {1: ["07:32" "1979-05-27 07:32-07:00"], b: {c: nil}, d: {e: "\x1bAé\\x", f: "\\e"}}}
        (toml-get [] toml-1.1))

;;; .env

(define env "
# A=0
A=1
export  B = two  words  # comment
C='a$b #c\\n' # comment
D=\"x  
  #y\\n\\t\\\"\\\\n\\d\"
E= # nothing
F=#1=2!
export=3
\tA=\"\"
")

(expect {A: nil, B: "two  words", C: "a$b #c\\n", D: "x  \n  #y\n\t\"\\n\\d", E: nil, F: "#1=2!",
         export: 3}
        (parse-env env))
(expect (parse-env env) (parse-env (subst "\n" "\x0d\n" env)))
(expect {A: "1\x0d2"} (parse-env "A=1\x0d2\x0d\n"))
(expect nil (parse-env nil))
(expect {A: " x\\\n\n# \"y\" \nB=\\r\n", C: "\x0d\\r'\n"}
        (parse-env "A=' x\\\n\n# \"y\" \nB=\\r\n' # it's\nC=\"\\r\\\\r'\n\""))
(expect (parse-env env) (parse-env (subst "\n" "\x0d" env)))

;;; C headers

(define header
  (concat-vec ["\xef\xbb\xbf#define FIRST 1"
               "/* #define A 1" "#define A 2" " */" "// #define A 3 \\" "#define A 4"
               "#define A_MAX 5" "#define B A" "#define A(x) 6" "#ifndef A"
               "#define GLOB \"src/*\" // it's /* not open"
               "\t#  define\tA  (7 + /* seven */ A_MAX) /* so" "far */ - 1 // more"
               "#define A 8"
               "/**/#/**/define/**/URL/**/\"http://a!0/\\\"*/ \\\\\"/* x */"
               "#define LONG a \\" "  b" "#define EMPTY" "#define EMPTY 1"
               "#define QUOTE '\"' /* \" */" "#define BIG 1'000 // x" "#define e 9"]
              "\n"))

(for (text [header (subst "\n" "\x0d\n" header)])
  (expect [1 "(7 +   A_MAX)   - 1" "\"src/*\"" "\"http://a!0/\\\"*/ \\\\\"" "a   b" nil
           "'\"'" "1'000" 9 nil]
          (for (name "FIRST A GLOB URL LONG EMPTY QUOTE BIG e MAX") (define-get name text))))

(expect nil (define-get "A" "/*\n#define G \"/*\"\n#define A 1\n*/"))

;; The lines that are sifted out do not change what the others mean.
(expect [2 "1   2" "!< !>" 3]
        (for (text ["/*/\n#define A 1\n*/\nint a;\n#define A 2"
                    "#define A 1 /* a\nb\n*/ 2\n/* c */\n"
                    "/* a */\n#define \\\nA \\\n!< !>\n"
                    "/* a\x0c */\x0d\n#define A \\\x0d\n3\x0d\n"])
          (define-get "A" text)))
