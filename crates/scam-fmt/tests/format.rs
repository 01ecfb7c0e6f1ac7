//! Layouts that the formatter must give, and what it must never change.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use scam_fmt::{Edition, Syntax, format};
use scam_syntax::{MAX_NESTING, ReaderOptions, SyntaxKind, tokenize};

#[track_caller]
fn check(before: &str, after: &str) {
    assert_eq!(format(before, Edition::Three).unwrap(), after);
    assert_eq!(format(after, Edition::Three).unwrap(), after);
}

/// The formatter must find this layout from the line breaks alone.
#[track_caller]
fn check_layout(text: &str) {
    check(&text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n"), text);
}

#[test]
fn bodies_are_indented_and_arguments_aligned() {
    check_layout(
        "\
(define (f a
           b)
  &public
  ;; Why.
  (let ((x (g a
              b))
        (y
         1))
    (cond ((h x)
           1)
          (else
           (begin
             (if x
                 y)
             (begin x
                    y))))))

(define
    long-name
  (lambda (a b
           c)
    (case a
      ((Pair x y)
       (a-function
        x
        y)))))
",
    );
}

#[test]
fn loops_of_both_editions() {
    check_layout("(for (x xs)\n  x)\n(for x xs\n  x)\n(foreach x\n         xs\n  x)\n");
}

#[test]
fn a_named_test_has_a_body() {
    check_layout("(test \"name\"\n  body)\n(test a\n      b)\n");
}

#[test]
fn data_lines_up_under_its_first_item() {
    check_layout("[a b\n c]\n{a: 1,\n b:\n   2,\n c: 3}\n(1 2\n 3)\n");
}

#[test]
fn a_padded_dictionary_lines_up_under_its_first_key() {
    check_layout("{ web: 80,\n  mail:\n    25 }\n");
}

#[test]
fn a_lone_closing_bracket_is_pulled_up_unless_a_comment_is_in_the_way() {
    check("(f [a\n]\n\n  ) ; c\n{ a: 1\n}\n", "(f [a]) ; c\n{ a: 1 }\n");
    check("(f a ; c\n)\n", "(f a ; c\n   )\n");
}

#[test]
fn a_quoted_form_is_one_item() {
    check_layout("`(when ,test\n   ,@body)\n(f 'a\n   'b)\n(,f a\n b)\n");
}

#[test]
fn columns_count_what_a_terminal_shows() {
    check_layout("(é \"日本\" (f a\n             b))\n");
}

#[test]
fn blanks_that_show_nothing_go() {
    check("\n\n  ( f\t[ a ]   b )  \n \n\n(g); c \n\n", "(f [a]   b)\n\n\n(g) ; c\n");
    check(" \n", "");
}

#[test]
fn strings_are_left_alone() {
    check("(f \"a  \n\t b\" (g 1\n2))", "(f \"a  \n\t b\" (g 1\n        2))\n");
}

#[test]
fn a_comment_beside_code_can_go_on_below() {
    check("   (f) ; a\n       ; b\n   ; c\n", "(f) ; a\n    ; b\n; c\n");
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    check("\u{feff}#!x\r\n(f\r\na)", "\u{feff}#!x\r\n(f\r\n a)\r\n");
    check("a\n\x0c\nb\n", "a\n\x0c\nb\n");
    check(" #a", "\n#a\n");
}

#[test]
fn reader_options_are_obeyed() {
    let text = "(WHEN ;{ a\n b ;} x\n#! c !# y)\n;$ (  \n";
    let formatted = format(text, with_every_option(Edition::Three)).unwrap();
    assert_eq!(formatted, text.replace("#!", "  #!"));
}

#[test]
fn broken_text_is_refused() {
    assert_eq!(format("(f \"a)", Edition::Three).unwrap_err().len(), 1);
    assert!(format("a:b", Edition::Three).is_err());
    assert!(format("a:b", Edition::One).is_ok());
}

#[test]
fn the_deepest_nesting_is_no_trouble() {
    let text = format!("{}{}\n", "(".repeat(MAX_NESTING), ")".repeat(MAX_NESTING));
    check(&text, &text);
}

fn with_every_option(edition: Edition) -> Syntax {
    Syntax { edition, reader: ReaderOptions::ALL }
}

fn gap() -> &'static str {
    "( | |\n|\n|\t|\r\n|\r|\x0c|;\\{[ \n];\\}\n?| #!\n!#\n|;;? ?[a(\"]{0,2}[ \r]?\n){1,3}"
}

fn form() -> impl Strategy<Value = String> {
    let atom = "define|let|lambda|for|begin|if|x|@y|#!|\u{feff}|日é|-1\\.5|\"( |\n|\r|;|\\(|\\\\\"){0,3}\"";
    atom.prop_recursive(5, 48, 5, |inner| {
        let items = prop::collection::vec((inner.clone(), gap()), 0..5)
            .prop_map(|items| items.into_iter().map(|(it, gap)| it + &gap).collect::<String>());
        prop_oneof![
            4 => (items.clone(), any::<bool>()).prop_map(|(it, tight)| match tight {
                true => format!("({})", it.trim_end_matches(' ')),
                false => format!("( {it})"),
            }),
            1 => items.prop_map(|it| format!("[{it}]")),
            1 => (inner.clone(), gap(), gap()).prop_map(|(it, a, b)| format!("{{k:{a}{it},j{b}:1 }}")),
            1 => ("'|`|,|,@", inner).prop_map(|(prefix, it)| prefix + &it),
        ]
    })
}

/// Each token, with how many line breaks come between it and the one before. Those before a
/// closing bracket do not count.
fn tokens(text: &str, syntax: Syntax) -> Vec<(usize, SyntaxKind, &str)> {
    let (mut tokens, mut breaks) = (Vec::new(), 0);
    for token in tokenize(text, syntax) {
        if token.kind == SyntaxKind::Whitespace {
            breaks = if tokens.is_empty() { 0 } else { token.text.matches('\n').count() };
        } else {
            let text = if token.kind.is_trivia() { token.text.trim_end() } else { token.text };
            let breaks = std::mem::take(&mut breaks);
            tokens.push((if token.kind.is_closing() { 0 } else { breaks }, token.kind, text));
        }
    }
    tokens
}

fn check_properties(text: &str) -> Result<(), TestCaseError> {
    for syntax in [Edition::One.into(), Edition::Three.into(), with_every_option(Edition::Three)] {
        if let Ok(formatted) = format(text, syntax) {
            prop_assert_eq!(tokens(&formatted, syntax), tokens(text, syntax));
            prop_assert_eq!(format(&formatted, syntax), Ok(formatted));
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn programs_keep_their_tokens_and_settle(parts in (gap(), form(), gap(), form())) {
        check_properties(&[parts.0, parts.1, parts.2, parts.3].concat())?;
    }

    #[test]
    fn so_does_any_text_that_parses(text in "[ \t\r\n\x0c\u{feff}#!;$a\"'()]{0,10}") {
        check_properties(&text)?;
    }
}
