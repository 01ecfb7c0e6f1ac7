//! Random Make text. Every variable's name starts with `@@`, for the test to make unique.

pub(crate) struct Generator {
    random: fastrand::Rng,
    /// Whether to use what is new or different in Make 4.4.
    modern: bool,
}

const PIECES: &[&str] = &[
    "a",
    "b",
    "ab",
    "ba",
    "aa",
    "c",
    "1",
    "2",
    "!",
    "!1",
    "!0",
    "!.",
    ".",
    "/",
    "a.b",
    "é",
    "%",
    "%",
    "\\",
    "\\%",
    "=",
    ":",
    " ",
    " ",
    " ",
    "  ",
    "\t",
    "(a)",
    "(a,b)",
    "$$",
    "$()",
    "$[",
    "$]",
    "$&",
    "$'",
    "$(cr)",
    "$\"",
    "x y z",
    "abcdefghijklmnopqrstuvwxyz",
    "a b ab ba aa c a.b 1 2 abab b/a.c !1!0 aab bba a b ab ba aa c a.b 1 2 b a ab ",
];

pub(crate) const PRELUDE: &str = "\
[ := (
] := )
& := ,
\" := \\#
cr := $()\r$()
define '


endef
' := $'
";

impl Generator {
    pub(crate) fn new(seed: u64, modern: bool) -> Generator {
        Generator { random: fastrand::Rng::with_seed(seed), modern }
    }

    /// Functions, each of which may call those before it, and calls of the last.
    pub(crate) fn program(&mut self) -> String {
        let mut text = format!("@@u := {}\n@@v = {}\n", self.literal(), self.literal());
        for function in 0..3 {
            text += &format!("@@f{function} = {}\n", self.expression(4, function));
        }
        let (first, second) = (self.literal(), self.literal());
        // Chains of `subst` and lists change strategy once they have been used often enough.
        let rounds =
            self.pick(&["1", "1 a", "a b c 1 2 3 ab ba aa ! !1 !0 . / a.b % é aab 4 5 6 a b"]);
        text + &format!(
            "$(foreach @@w,{rounds},$(info <$(call @@f2,{first}$(@@w),$(@@u){second})>))\n"
        )
    }

    /// Makefile lines, and a report of the variables that they leave.
    pub(crate) fn fragment(&mut self) -> String {
        let report =
            "$(foreach v,@@a @@b @@c,$(info $v $(flavor $v) $(origin $v) <$(value $v)>))\n";
        self.lines(2) + report
    }

    /// Any bytes that a value may hold, with many that are special.
    pub(crate) fn hostile(&mut self) -> Vec<u8> {
        const HOSTILE: &[&str] = &[
            "$",
            "$(error run)",
            "#",
            "\\",
            "\\",
            "\n",
            "\n",
            "\r",
            "\t",
            " ",
            "\x0b",
            "\x0c",
            "(",
            ")",
            ",",
            "=",
            ":",
            ";",
            "%",
            "define",
            "endef",
            "define x",
            "include",
            "export",
            "a",
            "+",
            "?",
            "!",
            "{",
            "'",
            "\"",
            "`",
        ];
        let mut text = Vec::new();
        for _ in 0..self.random.usize(..7) {
            match self.random.usize(..12) {
                0 => text.push(self.random.u8(1..)),
                _ => text.extend_from_slice(self.pick(HOSTILE).as_bytes()),
            }
        }
        text
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn repeat(
        &mut self,
        count: std::ops::Range<usize>,
        mut make: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..self.random.usize(count)).map(|_| make(self)).collect()
    }

    fn literal(&mut self) -> String {
        self.repeat(0..6, |this| this.pick(PIECES).to_owned())
    }

    /// A needle, a pattern or the like, which is usually constant.
    fn short(&mut self) -> String {
        match self.random.usize(..10) {
            0 => self.pick(&["$1", "$2", "$(@@w)", "$(@@u)", ""]).to_owned(),
            1..=3 => self.repeat(2..4, |this| this.pick(PIECES).to_owned()),
            _ => self.pick(PIECES).to_owned(),
        }
    }

    fn index(&mut self) -> &'static str {
        match self.random.usize(..200) {
            0 => self.pick(&["0", "x", "-1", ""]),
            _ => self.pick(&[
                "1",
                "1",
                "2",
                "2",
                "3",
                " 2 ",
                "6",
                "07",
                "19",
                "40",
                "99999999",
                "$(words x $1)",
            ]),
        }
    }

    fn expression(&mut self, depth: usize, functions: usize) -> String {
        self.repeat(1..3, |this| this.term(depth, functions))
    }

    fn term(&mut self, depth: usize, functions: usize) -> String {
        if depth == 0 || self.random.usize(..5) == 0 {
            let references =
                ["$1", "$1", "$2", "$(2)", "$3", "$(@@u)", "$(@@v)", "$(@@w)", "$;", "$(@@x)", ""];
            return if self.random.bool() {
                self.literal()
            } else {
                self.pick(&references).to_owned()
            };
        }
        // `E` stands for an expression, `S` for short text and `N` for an index.
        const FORMS: &[&str] = &[
            "$(subst S,S,E)",
            "$(subst S,S,$(subst S,S,$(subst S,S,$(subst S,S,E))))",
            "$(subst E,E,S)",
            "$(subst $2$1.,S,E$2$1.)",
            "$(subst $2$1.,E,S)",
            "$(firstword $1 S)",
            "$(subst !1,!,$(subst !0,S,$(subst !a,S,$(subst !.,,E))))",
            "$(subst a,S,$(subst b,S,$(subst !,S,E)))",
            "$(patsubst S,S,E)",
            "$(patsubst S%,%S,E)",
            "$(patsubst %S,S,E)",
            "$(filter S,E)",
            "$(filter S%,E)",
            "$(filter %S S,E)",
            "$(filter E,E)",
            "$(filter-out S,E)",
            "$(filter-out E,E)",
            "$(findstring S,E)",
            "$(strip E)",
            "$(sort E)",
            "$(words E)",
            "$(word N,E)",
            "$(word N,$2)",
            "$(wordlist N,N,E)",
            "$(wordlist N,N,$2)",
            "$(firstword E)",
            "$(lastword E)",
            "$(dir E)",
            "$(notdir E)",
            "$(suffix E)",
            "$(basename E)",
            "$(addprefix S,E)",
            "$(addsuffix S,E)",
            "$(join E,E)",
            "$(if E,E,E)",
            "$(if E,E)",
            "$(if E,)",
            "$(if ,,E)",
            "$(if $(filter S,E),E,E)",
            "$(if $(word N,E),E)",
            "$(or E,E)",
            "$(and E,E,E)",
            "$(foreach @@x,$(wordlist 1,3,E),E)",
            "$(foreach ;,$(firstword E),E)",
            "$(foreach 2,a b,E)",
            "$(foreach $(if ,,@@)$(or x),1 2,E)",
            "$(foreach &,x,E)",
            "$(@@u:S=S)",
            "$(1:S%=%S)",
            "$(value @@v)",
            "$(flavor 3)",
            "$(origin @@x)",
            "$0",
            "$(info E)",
            "$(eval @@u := $$(wordlist 1,30,$$1))",
            "$(eval @@v += a$$2)",
            "$(eval @@x ?= $$1)",
            "$(call if,,,$$1$$(words $$2))",
            "$(call subst,S,S,E)",
            "$(call foreach,@@x,a b,$$(@@x)$$1)",
            "$(call or,,$$2)",
            "$(call call,words,E)",
            "${strip E}",
            "$(@@$(if E,u,v))",
            "$(abspath $(addprefix /,S/../S))",
            "$(eval & := $$(if $$1,;,$$&))",
        ];
        const MODERN: &[&str] = &[
            // Make 4.4.1 can crash when `let` runs out of words.
            "$(let @@x ;,E a,E)",
            "$(let 1 3,a E,E)",
            "$(intcmp N,N,E,E,E)",
            "$(intcmp N,N)",
            "$(intcmp N,-1,S,S)",
        ];
        const CALLS: &[&str] = &[
            "$(call F,E,E)",
            "$(call F,E)",
            "$(call F,S,S,E)",
            "$(F)",
            "$(call $(or F),E)",
            "$(call if,,,$(value F))",
        ];
        let form = match self.random.usize(..20) {
            0 if self.modern => self.pick(MODERN),
            1..=4 if functions > 0 => self.pick(CALLS),
            _ => self.pick(FORMS),
        };
        let expand = |letter| match letter {
            'E' => self.expression(depth - 1, functions),
            'S' => self.short(),
            'N' => self.index().to_owned(),
            'F' => format!("@@f{}", self.random.usize(..functions)),
            other => other.to_string(),
        };
        form.chars().map(expand).collect()
    }

    fn lines(&mut self, depth: usize) -> String {
        self.repeat(1..5, |this| this.line(depth) + "\n")
    }

    fn line(&mut self, depth: usize) -> String {
        // `V` is a variable, `O` an operator, `M` modifiers, `T` text, `C` a condition, `L` more lines,
        // and `_` optional blanks.
        const SIMPLE: &[&str] = &[
            "_MV_O_T",
            "_MV_O_T",
            "V O T",
            "_# T",
            "_",
            "$(info T)_",
            "$(eval V O T)",
            "_Mundefine V_",
            "export V V",
            "_Mdefine V_\nT\nT\n_endef_",
            "Mdefine V O\nT\nendef # c",
            "$(if T,,) $()",
            "_@@$(firstword a b)_O_T",
        ];
        const NESTED: &[&str] = &[
            "_C\nL_endif",
            "C\nL_else_\nLendif # c",
            "C\nLelse C\nLelse\nLendif",
            "define @@d\nLendef\n$(eval $(value @@d))",
        ];
        let form = if depth > 0 && self.random.usize(..3) == 0 {
            self.pick(NESTED)
        } else {
            self.pick(SIMPLE)
        };
        self.fill(form, depth)
    }

    fn fill(&mut self, form: &str, depth: usize) -> String {
        const TEXT: &[&str] = &[
            "a",
            "b",
            " ",
            "  ",
            "\t",
            "\\",
            "\\\\",
            "#",
            "\\#",
            "\\\n",
            " \\\n\t ",
            "$$",
            "$(@@a)",
            "$(value @@b)",
            "=",
            ":",
            ";",
            ",",
            "(a)",
            "$(if ,,#)",
            "$(if ,,\\#)",
            "'",
            "\"",
            "%",
            "$\"",
            "$()",
        ];
        const CONDITIONS: &[&str] = &[
            "ifdef V",
            "ifndef V_",
            "ifeq (_$(V)_,_a_)",
            "ifneq ($(value V),)",
            "ifeq \"a\"_'$(V)'",
            "ifeq ((a,b),(a,b))",
        ];
        let expand = |letter| match letter {
            'V' => self.pick(&["@@a", "@@b", "@@c"]).to_owned(),
            'O' if self.modern && self.random.usize(..8) == 0 => ":::=".to_owned(),
            'O' => self.pick(&["=", ":=", "::=", "+=", "+=", "?="]).to_owned(),
            'M' => self
                .pick(&["", "", "", "", "", "", "override ", "export ", "export override "])
                .to_owned(),
            '_' => self.pick(&["", "", "", " ", "  ", " \t"]).to_owned(),
            'T' => self.repeat(0..5, |this| this.pick(TEXT).to_owned()),
            'C' => {
                let condition = self.pick(CONDITIONS);
                self.fill(condition, 0)
            }
            'L' => self.lines(depth - 1),
            other => other.to_string(),
        };
        form.chars().map(expand).collect()
    }
}
