//! Holds the tree to the engine's reader. A random makefile is parsed, and written out again from the
//! typed view alone, in one plain spelling. The engine must make the same of both.

use fastrand::Rng;
use scam_engine::{Config, Engine, Limits};
use scam_make_syntax::{
    ast::{AstNode, Branch, Definition, Modifiers, Part, Statement, Test, Text},
    parse,
};

fn pick<'a>(random: &mut Rng, choices: &'a str) -> &'a str {
    random.choice(choices.split('~').collect::<Vec<_>>()).unwrap()
}

fn random_text(random: &mut Rng, depth: u32) -> String {
    let piece = |random: &mut Rng| {
        if depth > 0 && random.bool() {
            let call =
                "$(if @,@,@)~${subst @,@,@}~$(strip  @)~$(or @,@)~$(call a,@)~$(b:@=@)~$(@)~(@)";
            let mut pieces = pick(random, call).split('@');
            let start = pieces.next().unwrap().to_owned();
            pieces.fold(start, |text, next| text + &random_text(random, depth - 1) + next)
        } else {
            let plain =
                "x~y~é~ ~ ~\t~,~$$~$a~$(b)~${c}~$1~\\#~\\\\~ \\\n  ~\\\r\n~\\\\\\\n~$\\\n~#~%";
            pick(random, plain).to_owned()
        }
    };
    (0..random.usize(..4)).map(|_| piece(random)).collect()
}

fn random_lines(random: &mut Rng, depth: u32) -> String {
    let lines = "M N O @~M N O@~NO @ # note~M define N\n@\n\t@\nendef~define N O # note\n define q\n@\nendef#\n\
        endef\n endef # note~undefine N~export a b~unexport c~vpath %.c x~# @~~$(info @)~t u: p | q~\
        w:: p;R\n\tR~u &: \\\n p # note\n\n\tR~s.o: %.o: %.c\n\tR~t : M N := @~u: N:=@;@~\
        ifeq (@,@)\nLendif~ifneq '@'  \"x\" \nLelse\nL endif # note~ifdef N\nLelse ifndef N\nLendif~\
        v:\nifdef N\n\tR\nelse\n\tR\nendif";
    let mut out = String::new();
    for _ in 0..random.usize(1..4) {
        for hole in pick(random, lines).chars() {
            match hole {
                '@' => out += &random_text(random, 2),
                'R' => out += pick(random, "~ x # y~$(a) \\\n\t z~x\\\r\n\\# $$y"),
                'M' => out += pick(random, "~~export~override~private  unexport"),
                'N' => out += pick(random, "a~b~c~d$(e)~include"),
                'O' => out += pick(random, "=~=~:=~::=~:::=~+=~?="),
                'L' if depth > 0 => out += &random_lines(random, depth - 1),
                'L' => {}
                other => out.push(other),
            }
        }
        out += pick(random, "\n~\n~\r\n");
    }
    out
}

/// A text that expands as `text` does, in which every literal byte is a reference to a variable. So
/// nothing in it can be split, joined or trimmed but as the tree says.
fn spelled_out(text: &Text) -> String {
    spelled_parts(text.parts())
}

fn spelled_parts(parts: Vec<Part>) -> String {
    let part = |part: Part| match part {
        Part::Literal(literal) => literal.value.bytes().map(|it| format!("$(byte{it})")).collect(),
        Part::Reference(reference) => match reference.substitution() {
            Some((from, to)) => {
                let [name, from, to] = [reference.name(), from, to].map(|it| spelled_out(&it));
                format!("$({name}:{from}={to})")
            }
            None if reference.is_short() => format!("${}", reference.name().logical()),
            None => format!("$({})", spelled_out(&reference.name())),
        },
        Part::Call(call) => {
            let argument = |(index, argument): (usize, Text)| match (call.name(), index) {
                ("if", 0) | ("or", _) => spelled_parts(trimmed(argument.parts())),
                _ => spelled_out(&argument),
            };
            let arguments: Vec<String> = call.arguments().enumerate().map(argument).collect();
            format!("$({} {})", call.name(), arguments.join(","))
        }
    };
    parts.into_iter().map(part).collect()
}

fn trimmed(mut parts: Vec<Part>) -> Vec<Part> {
    if let Some(Part::Literal(first)) = parts.first_mut() {
        first.value = first.value.trim_start().to_owned();
    }
    if let Some(Part::Literal(last)) = parts.last_mut() {
        last.value = last.value.trim_end().to_owned();
    }
    parts
}

fn definition(node: &impl AstNode<Language = scam_make_syntax::MakeLanguage>) -> String {
    let definition = Definition::cast(node.syntax().clone()).unwrap();
    let Modifiers { export, unexport, overriding, private } = definition.modifiers();
    let keywords = [
        (export, "export "),
        (unexport, "unexport "),
        (overriding, "override "),
        (private, "private "),
    ];
    let keywords: String =
        keywords.iter().filter(|(is_there, _)| *is_there).map(|(_, it)| *it).collect();
    let operator = definition.operator_token().map_or("=".to_owned(), |it| it.to_string());
    format!(
        "{keywords}{} {operator} {}",
        spelled_out(&definition.name()),
        spelled_out(&definition.value())
    )
}

fn branch(branch: Branch) -> String {
    let condition = branch.condition().map(|condition| match condition.test().unwrap() {
        Test::Defined(name) => format!("{} {}", condition.keyword(), spelled_out(&name)),
        Test::Equal(left, right) => {
            format!("{} '{}' '{}'", condition.keyword(), spelled_out(&left), spelled_out(&right))
        }
    });
    format!("{}\n{}", condition.unwrap_or_default(), rewritten(branch.statements()))
}

fn rewritten(statements: impl Iterator<Item = Statement>) -> String {
    let line = |statement| match statement {
        Statement::Assignment(it) => definition(&it),
        Statement::Define(it) => definition(&it),
        Statement::TargetAssignment(it) => {
            format!("{}: {}", spelled_out(&it.targets()), definition(&it.assignment()))
        }
        Statement::Undefine(it) => format!("undefine {}", spelled_out(&it.name())),
        Statement::Export(it) if it.is_unexport() => {
            format!("unexport {}", spelled_out(&it.names()))
        }
        Statement::Export(it) => format!("export {}", spelled_out(&it.names())),
        Statement::Vpath(it) => format!("vpath {}", spelled_out(&it.arguments())),
        Statement::Expansion(it) => spelled_out(&it.text()),
        Statement::Rule(rule) => {
            let pattern =
                rule.target_pattern().map(|it| spelled_out(&it) + ": ").unwrap_or_default();
            let order_only = rule.order_only().map(|it| " | ".to_owned() + &spelled_out(&it));
            let inline =
                rule.recipe().into_iter().find(|it| rule.range().contains_range(it.range()));
            format!(
                "{} {} {pattern}{}{}{}",
                spelled_out(&rule.targets()),
                rule.separator(),
                spelled_out(&rule.prerequisites()),
                order_only.unwrap_or_default(),
                inline.map(|it| format!(";{}", it.text().logical())).unwrap_or_default(),
            )
        }
        Statement::RecipeLine(it) => format!("\t{}", it.text().logical()),
        Statement::Conditional(it) => {
            it.branches().map(branch).collect::<Vec<_>>().join("else ") + "endif"
        }
        Statement::Include(_) | Statement::Load(_) => unreachable!("none is generated"),
    };
    statements.map(|statement| line(statement) + "\n").collect()
}

fn engine() -> Engine {
    let limits = Limits { depth: 50, memory: 16 << 20, steps: Some(1_000_000) };
    Engine::new(Config { capture_output: true, sandboxed: true, limits, ..Config::default() })
}

/// What the engine prints, what each variable expands to, and the words of the rules.
fn outcome(makefile: &str) -> Option<Vec<String>> {
    let mut engine = engine();
    for byte in (1..=127).chain("é".bytes()) {
        engine.set(format!("byte{byte}").as_bytes(), &[byte]);
    }
    // Variables are written out in the order in which they were first mentioned.
    engine.read(b"$a$b$c$d$(include)").unwrap();
    engine.read_makefile(b"Makefile", makefile.as_bytes()).ok()?;
    let mut facts = vec![engine.take_output()];
    for name in ["a", "b", "c", "d", "include"] {
        let text = format!("$(origin {name}) $(flavor {name}) <$({name})>");
        facts.push(engine.expand(text.as_bytes()).unwrap_or_default());
    }
    engine.read(b"$(foreach v,a b c d include,$(eval override undefine $v))").ok()?;
    let rules = engine.to_makefile();
    let words = rules.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    facts.extend(words.map(<[u8]>::to_vec));
    Some(facts.iter().map(|it| it.escape_ascii().to_string()).collect())
}

#[test]
fn the_engine_reads_what_the_tree_shows() {
    let mut random = Rng::with_seed(1);
    let mut compared = 0;
    for _ in 0..1000 {
        let source = random_lines(&mut random, 2);
        let parse = parse(&source);
        if parse.errors().is_empty() {
            let (plain, expected) = (rewritten(parse.makefile().statements()), outcome(&source));
            let actual = outcome(&plain);
            let mut facts = actual.iter().flatten().zip(expected.iter().flatten());
            let difference = facts.find(|(one, other)| one != other);
            assert!(actual == expected, "{difference:?} in {source:?}\n{plain}");
            compared += usize::from(expected.is_some());
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn logical_text_is_the_value_that_the_engine_stores() {
    let mut random = Rng::with_seed(2);
    for _ in 0..3000 {
        let [first, second] = [(); 2].map(|()| random_text(&mut random, 2));
        for source in [format!("v = {first}\n"), format!("define v\n{first}\r\n{second}x\nendef")] {
            let statement = parse(&source).makefile().statements().next().unwrap();
            let value = Definition::cast(statement.syntax().clone()).unwrap().value().logical();
            let mut engine = engine();
            engine.read_makefile(b"Makefile", source.as_bytes()).unwrap();
            assert_eq!(
                String::from_utf8(engine.value(b"v").unwrap()).unwrap(),
                value,
                "{source:?}"
            );
        }
    }
}

#[test]
fn the_tree_has_an_error_where_the_engine_stops() {
    let lines =
        "a = 1~a: b~\tx~ x~x y~ifdef a~ifeq (a,a)~ifeq(a,a)~else~endif~define a~endef~= 1~export";
    let mut random = Rng::with_seed(3);
    for _ in 0..3000 {
        let count = random.usize(1..6);
        let source: String =
            (0..count).map(|_| format!("{}\n", pick(&mut random, lines))).collect();
        let has_errors = !parse(&source).errors().is_empty();
        let stops = engine().read(source.as_bytes()).is_err();
        // Make does not look into a branch that it skips.
        assert!(has_errors == stops || source.contains("endif"), "{source:?}");
    }
}
