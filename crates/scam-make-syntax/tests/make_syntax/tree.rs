//! What the tree and its typed view make of each kind of line.

use std::fmt::Write;

use scam_make_syntax::{
    MAX_NESTING, Source, SyntaxErrorKind,
    ast::{self, AstNode, Part, Statement, Test, Text},
    parse,
};

/// Shows a text with its structure: `<name>` for a reference, and `[name|argument]` for a call.
fn show(text: &Text) -> String {
    let part = |part: Part| match part {
        Part::Literal(literal) => literal.value.escape_debug().to_string(),
        Part::Reference(reference) => match reference.substitution() {
            Some((from, to)) => {
                format!("<{}|{}|{}>", show(&reference.name()), show(&from), show(&to))
            }
            None => format!("<{}>", show(&reference.name())),
        },
        Part::Call(call) => {
            let arguments: Vec<String> = call.arguments().map(|it| show(&it)).collect();
            format!("[{}|{}]", call.name(), arguments.join("|"))
        }
    };
    text.parts().into_iter().map(part).collect()
}

/// A line for each statement, with its texts, and one for each error.
fn outline(source: &str) -> String {
    let parse = parse(source);
    assert_eq!(parse.syntax().to_string(), source);
    let mut out = String::new();
    for node in parse.syntax().descendants() {
        if Statement::can_cast(node.kind()) || ast::Condition::can_cast(node.kind()) {
            let depth = node.ancestors().count() - 2;
            write!(out, "{}{:?}", " ".repeat(depth), node.kind()).unwrap();
            for text in node.children().filter_map(Text::cast) {
                write!(out, " `{}`", show(&text)).unwrap();
            }
            out.push('\n');
        }
    }
    for error in parse.errors() {
        writeln!(out, "{:?} at {:?}", error.kind, &source[error.range]).unwrap();
    }
    out
}

#[test]
fn variables() {
    insta::assert_snapshot!(outline(
        "a = b \\\n   \\\n c # note\r\noverride export $(x)_y := 1\\#2 $(subst #,,$3)\nexport = 1\n\
         define f :=\n\t$(if a,\n b) # kept\ndefine g\nendef # cut\nendef\nundefine a\nz = a$\\\n  b\n"
    ));
}

#[test]
fn references_and_calls() {
    insta::assert_snapshot!(outline(
        "a = $x$$y ${b}$($(c)_d:.c=$(o)) $(f a,b) $(sort) $(e(f)g)$\n\
         b = $(if  a , (b,c),d,e) $(call f,${if 1,2}) ${subst $(a,b),c}\n"
    ));
}

#[test]
fn rules_and_directives() {
    insta::assert_snapshot!(outline(
        "a b &: c | d ; e # f\n\tg \\\n\t  $(h \\\n\t i)\n$(o): %.o: %.c\nx:: private V += 1 ; 2 # 3\n\
         a\\:b: $(c:d=e) # note\n$(eval x)\n-include a b\nexport a\nvpath %.c src\nload x.so\nload: y\n\
         .RECIPEPREFIX = >\nz:\n>echo\n\tv = 1\n"
    ));
}

#[test]
fn errors() {
    insta::assert_snapshot!(outline(
        "\techo\nwords\na:\n    echo\nifeq(a,b)\nendif\n= 1\nifeq a\nelse\nelse\nendif x\nendef\n\
         x = $(a ${b\nifdef x\ndefine y\n"
    ));
}

#[test]
fn a_recipe_goes_on_through_conditionals() {
    let source = "ifdef A\na:\n\t1\nelse ifeq \"x\" 'y'\nb: ; 2\nelse\nc:\nendif\n\t3\n\
                  ifneq ( p , q )\n\t4\nendif\nv = 1\nifdef B\nd:\nendif\n\tw := 2\n";
    let parse = parse(source);
    assert_eq!(parse.errors(), []);
    let recipe = |rule: ast::Rule| rule.recipe().iter().map(|it| it.text().logical()).collect();
    let recipes: Vec<String> = ast::descendants(&parse.syntax()).map(recipe).collect();
    assert_eq!(recipes, ["134", " 234", "34", ""]);
    let sides = |condition: ast::Condition| match condition.test()? {
        Test::Equal(left, right) => Some(format!("{}|{}", left.logical(), right.logical())),
        Test::Defined(_) => None,
    };
    let sides: Vec<String> = ast::descendants(&parse.syntax()).filter_map(sides).collect();
    assert_eq!(sides, ["x|y", " p|q "]);
}

#[test]
fn comments_belong_to_the_statement_below() {
    let parse =
        parse("# far\n\n# one\n  # two\na = 1 # own\nb = 2\nifdef x # if\n# three\nc = 3\nendif");
    let comments = |it: Statement| it.comments_above().iter().map(|it| it.text()).collect();
    let comments: Vec<String> = ast::descendants(&parse.syntax()).map(comments).collect();
    assert_eq!(comments, ["# one# two", "", "", "# three"]);
}

#[test]
fn any_bytes_print_back() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces: Vec<&[u8]> = b"$~$(~${~)~}~(~,~:~=~;~|~&~#~\\~\n~\n~\r\n~\r~\t~ ~ ~a~\xff~\xc3\xa9~\0~\"~\
        if ~ifeq ~ifdef ~else~endif~define ~endef~export ~include ~.RECIPEPREFIX=~\xef\xbb\xbf~\x0c"
        .split(|&byte| byte == b'~')
        .collect();
    for _ in 0..20_000 {
        let len = random.usize(..24);
        let bytes: Vec<u8> =
            (0..len).flat_map(|_| *random.choice(&pieces).unwrap()).copied().collect();
        let source = Source::decode(bytes.clone());
        let parse = parse(&source.text);
        assert_eq!(source.encode(&parse.syntax().to_string()), bytes);
        assert!(
            parse
                .errors()
                .iter()
                .all(|it| source.text.get(std::ops::Range::<usize>::from(it.range)).is_some())
        );
    }
}

#[test]
fn nesting_is_bounded() {
    let references = format!("a = {}{}", "$(if ${".repeat(20_000), "})".repeat(20_000));
    for source in [references, "ifdef a\n".repeat(20_000)] {
        let parse = parse(&source);
        assert_eq!(parse.syntax().to_string(), source);
        assert!(parse.errors().iter().any(|error| error.kind == SyntaxErrorKind::TooDeep));
        let depths = parse.syntax().descendants().map(|node| node.ancestors().count());
        assert!(depths.max() < Some(2 * MAX_NESTING + 10));
    }
}
