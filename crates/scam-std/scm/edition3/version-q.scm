;; Tests of `version`.

(require "core")
(require "version")

(define rising
  ["0" "0.0.1" "0.9" "1.0.0-0" "1.0.0-9" "1.0.0-10" "1.0.0--" "1.0.0-A" "1.0.0-alpha"
   "1.0.0-alpha.1" "1.0.0-alpha.beta" "1.0.0-alpha-1" "1.0.0-rc.2" "1.0.0-rc.10" "1" "1.0.0.1"
   "1.2" "1.10" "10" "99999999999999999999" "100000000000000000000"])

(for ([older newer] (for (n (indices (rest rising))) (nth-rest n rising)))
  (expect [-1 1] [(version-compare older newer) (version-compare newer older)]))

(expect 0 (version-compare " v01.2\n" "1.02.0.0+build-1.x"))
(expect 0 (version-compare "1-rc.01" "1.0-rc.1"))

(expect 0 (version-compare "000000000000010.00.07" "10.0.7"))

(define (relations a b)
  [(version<? a b) (version<=? a b) (version=? a b) (version>=? a b) (version>? a b)])

(expect [1 1 nil nil nil] (relations "4.9" "10"))
(expect [nil 1 1 1 nil] (relations "4.0" "4"))
(expect [nil nil nil 1 1] (relations "4.10" "4.9"))

(expect rising (version-sort (reverse rising)))
(expect ["0.1" "1.0" "v1" "1.0" "1 " "1+b"] (version-sort ["1.0" "v1" "1.0" "0.1" "1 " "1+b"]))
(expect nil (version-sort nil))

(define (matching requirement)
  (select-vec (lambda (v) (version-matches? requirement v))
              "0.0.3 0.3.1 0.4 1.2 1.2.3-rc.1 1.2.3 1.2.9 1.10 2"))

(expect "1.2 1.2.3 1.2.9 1.10" (matching " >= 1.2 , <2 "))
(expect "1.2 1.2.3 1.2.9 1.10" (matching "1.*"))
(expect "1.2.3 1.2.9 1.10" (matching "1.2.3"))
(expect "1.2.3-rc.1 1.2.3 1.2.9" (matching "~1.2.3-rc"))
(expect "1.2 1.2.3 1.2.9" (matching "=1.2"))
(expect "1.10 2" (matching ">1.2"))
(expect "0.3.1" (matching "^0.3"))
(expect "0.0.3" (matching "^0.0"))
(expect "0.0.3 0.3.1 0.4" (matching "<=0"))
(expect "0.0.3 0.3.1 0.4" (matching "<1.0.0"))
(expect "1.2 1.2.3 1.2.9 1.10" (matching "~1"))
(expect nil (matching ">2, <1"))
(expect 8 (words (matching "*")))

(define banners
  [["13.1" "x86_64 cc (Acme 12.2.0-14) 13.1"]
   ["1.22" "step 1. 2 ..3..4\ngo1.22."]
   [7 "version 7, a.b"]
   [nil ""]
   [nil "tool (Acme 1.2)"]
   [nil "less 590 (GNU regular expressions)\nCopyright (C) 1984-2021\nGNU GPL version 3 or later"]
   [nil "tool version 5f3a9c"]

   ;; A packager's text.
   ["13.2.1" "arm-none-eabi-gcc (Arm GNU Toolchain 13.2.rel1 (Build arm-13.7) 2.1) 13.2.1 20231009"]
   ["12.2.1" "arm-none-eabi-gcc (15:12.2.rel1-1) 12.2.1 20221205"]
   ["8.1.0" "gcc.exe (x86_64-posix-seh-rev0, Built by MinGW-W64 4.3) 8.1.0\x0d\nCopyright\x0d\n"]
   ["10.2.0" "riscv64-unknown-elf-gcc () 10.2.0"]
   ["13.2.0" "gcc (v1.2) 13.2.0"]
   ["4.8.5" "gcc (GCC) 4.8.5 20150623 (Red Hat 4.8.5-44)"]
   ["4.9.3" "cc [Acme 2.0] 4.9.3 [ARM/embedded-4_9-branch revision 227977]"]
   ["1.16" "GNU gold (GNU Binutils for Debian 2.40) 1.16"]
   ["14.0.6" "Android (8490178, based on r45.1) clang version 14.0.6 (https://example.org/a.1)"]
   ["15.0.0" "Apple clang version 15.0.0 (clang-1500.3.9.4)\nTarget: arm64-apple-darwin23.4.0"]
   ["5.2.15" "GNU bash, version 5.2.15(1)-release (x86_64-pc-linux-gnu)"]
   ["5.36.0" "\nThis is perl 5, version 36, subversion 0 (v5.36.0) built for x86_64-linux-gnu"]
   ["10.0.19045" "Microsoft Windows [Version 10.0.19045]"]

   ;; A number in a name.
   ["4.8.5" "gcc-4.8 (Ubuntu 4.8.5-4ubuntu8) 4.8.5"]
   ["7.3.0" "/opt/cc-1.0/bin/sparc-sun-solaris2.11-gcc (GCC) 7.3.0"]
   ["3.9.1" "clang-format-3.9 version 3.9.1"]
   ["2.0" "tool1.5, version 2.0"]
   ["5.4.4" "lua5.4 v5.4.4"]
   ["3.19.0" "valgrind-3.19.0"]
   ["5.44" "file-5.44\nmagic file from /etc/magic"]
   ["8.9" "OpenSSH_8.9p1 Ubuntu-3ubuntu0.6, OpenSSL 3.0.2 15 Mar 2022"]
   ["2.15.0" "aws-cli/2.15.0 Python/3.11.6 Linux/6.1.0"]
   ["1.22.1" "go version go1.22.1 linux/amd64"]
   ["20.20.2" "v20.20.2"]
   ["3.40.1" "3.40.1 2022-12-28 14:03:47 1.5"]

   ;; Lines about something else.
   ["11.0.0" (.. "Configured with: --prefix=/usr --with-gxx-include-dir=/usr/include/c++/4.2.1\n"
                 "Apple clang version 11.0.0 (clang-1100.0.33.8)")]
   ["4.8.5" (.. "Using built-in specs.\nCOLLECT_LTO_WRAPPER=/usr/lib/gcc/4.8/lto-wrapper\n"
                "Target: x86_64-apple-darwin19.6.0\nConfigured with: --with-pkgversion='A 1.2'\n"
                "Thread model: posix\ngcc version 4.8.5 (A 1.2)")]
   ["12.2" (.. "nvcc: NVIDIA (R) Cuda compiler driver\nCopyright (c) 2005-2023 NVIDIA Corporation\n"
               "Built on Tue_Aug_15_22:02:13_PDT_2023\n"
               "Cuda compilation tools, release 12.2, V12.2.1")]
   ["1.8.0" "Picked up JAVA_TOOL_OPTIONS: -Dtls=TLSv1.2\njava version \"1.8.0_392\""]

   ;; A lone number.
   [21 "openjdk version \"21\" 2023-09-19\nOpenJDK Runtime Environment Corretto-21.0.0.35.1"]
   [26 "openjdk version \"26-ea\" 2026-03-17"]
   [10 "x86_64-w64-mingw32-gcc (GCC) 10-win32 20220113\nCopyright (C) 2020"]
   [12 "Tool Version: 12."]
   ["19.0.4" "Intel(R) C Intel(R) 64 Compiler for Intel(R) 64, Version 19.0.4 Build 20190416"]
   ["1.5.4" "*** Zstandard CLI (Acme) 64-bit v1.5.4, by its author ***"]])

;; `shell` gives a space for each newline.
(for ([wanted banner] banners)
  (expect [banner wanted wanted]
          [banner (find-version banner) (find-version (subst "\n" " " banner))]))
