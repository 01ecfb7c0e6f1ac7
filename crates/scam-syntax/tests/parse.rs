use proptest::{prelude::*, test_runner::RngSeed};
use scam_syntax::{
    Edition, LineCol, LineIndex, MAX_NESTING, ReaderOptions, Source, Syntax, SyntaxErrorKind,
    parse, without_options,
};

/// The forms of `text`, one a line, then its errors.
fn read(text: &str, edition: Edition) -> String {
    let parse = parse(text, edition.into());
    assert_eq!(parse.tree().to_string(), text);
    let forms = parse.forms().into_iter().map(|form| form.to_string());
    let errors = parse.errors().iter().map(|error| format!("{:?}: {}", error.range, error.kind));
    forms.chain(errors).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_editions_cut_atoms_differently() {
    assert_eq!(read("{a:1e+5} \"\\x41\"", Edition::One), "{a:1e+5}\n\"\\\\x41\"");
    assert_eq!(read("{a:1e+5} \"\\x41\"", Edition::Three), "{a: \"1e+5\"}\n\"A\"");
}

#[test]
fn a_comma_separates_pairs_and_unquotes_elsewhere() {
    assert_eq!(read("`{,k: ,v ,b: 2, ,c: 3,}", Edition::Three), "`{,k: ,v, b: 2, ,c: 3}");
}

#[test]
fn a_missing_bracket_spares_the_next_form() {
    insta::assert_snapshot!(read("(a (b)\n(c [d)\n]", Edition::Three), @"
    (a (b))
    (c [d])
    <error>
    0..1: this `(` is never closed
    10..11: this `[` is never closed
    14..15: this `]` closes nothing
    ");
}

#[test]
fn every_error_is_found() {
    insta::assert_snapshot!(read("' a %b : {k} \"\\q\" (\"open)", Edition::Three), @r#"
    <error>
    a
    <error>
    <error>
    {}
    "\\q"
    (<error>)
    0..1: a quote mark must touch the form that it quotes
    4..6: `%` is only allowed in a string
    7..8: `:` is only allowed after a dictionary key
    11..12: a dictionary entry is written `KEY: VALUE`
    14..16: unknown escape: a string may hold \n, \t, \", \\ and \xHH
    19..20: this string is never closed
    "#);
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth| format!("{}{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(parse(&nested(MAX_NESTING), Edition::One.into()).errors(), []);
    let too_deep = parse(&nested(100 * MAX_NESTING), Edition::One.into());
    let kinds: Vec<_> = too_deep.errors().iter().map(|error| error.kind).collect();
    assert_eq!(kinds, [SyntaxErrorKind::TooDeep]);
}

#[test]
fn columns_count_characters_and_skip_the_byte_order_mark() {
    let text = "\u{feff}é x\r\ny";
    let index = LineIndex::new(text);
    for (offset, line, column) in [(3, 1, 1), (6, 1, 3), (9, 2, 1)] {
        assert_eq!(index.line_col(text, offset.into()), LineCol { line, column });
        assert_eq!(index.offset(text, LineCol { line, column }), Some(offset.into()));
    }
}

fn file() -> impl Strategy<Value = Vec<u8>> {
    let syntax = prop::sample::select(b"()[]{}\"'`,@;:\\ \n\r#$%a1.e-x".to_vec());
    let piece = prop_oneof![
        20 => syntax.prop_map(|byte| vec![byte]),
        2 => any::<u8>().prop_map(|byte| vec![byte]),
        1 => prop::sample::select(vec!["é", "\u{feff}", "\u{10ffe9}"]).prop_map(Vec::from),
        1 => Just(vec![0xff, 0xfe]),
    ];
    prop::collection::vec(piece, 0..60).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_file_parses_and_prints_back(bytes in file()) {
        let source = Source::decode(bytes.clone());
        for edition in [Edition::One, Edition::Three] {
            let parse = parse(&source.text, edition.into());
            prop_assert_eq!(&source.encode(&parse.tree().to_string()), &bytes);
            let ranges = parse.errors().iter().map(|error| error.range);
            for range in ranges.chain(parse.forms().iter().map(|form| form.range)) {
                prop_assert!(source.text.get(range.start().into()..range.end().into()).is_some());
            }
        }
    }

    #[test]
    fn reader_options_lose_nothing_and_can_be_applied_beforehand(
        text in r#"(#!|!#|;\{|;\}|;\$|;@ line 3|[;\n "()Aaé]){0,12}"#,
    ) {
        let syntax = Syntax { edition: Edition::One, reader: ReaderOptions::ALL };
        let with = parse(&text, syntax);
        prop_assert_eq!(&with.tree().to_string(), &text);
        if with.errors().is_empty() {
            let without = parse(&without_options(&text, syntax), Edition::One.into());
            prop_assert_eq!(with.forms(), without.forms());
        }
    }
}
