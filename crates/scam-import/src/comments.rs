//! The comments of a definition, and the names that they give its parameters.

use std::iter::successors;

use scam_make_syntax::{
    SyntaxElement, SyntaxKind, SyntaxToken, TextRange,
    ast::{self, AstNode, Statement},
    original_bytes,
};

pub(crate) struct Comments {
    /// Without their `#`, and without the lines that are only decoration.
    pub(crate) lines: Vec<String>,
    /// The definition and these comments.
    pub(crate) range: TextRange,
}

impl Comments {
    pub(crate) fn of(definition: &ast::Definition, name: &str) -> Comments {
        let statement = Statement::cast(definition.syntax().clone());
        let mut above = statement.map(|it| it.comments_above()).unwrap_or_default();
        if above.is_empty() {
            above = before_a_blank_line(definition, name);
        }
        let is_about_the_file = |comment: &SyntaxToken| {
            ["#!", "-*-", "Copyright", "SPDX-"].iter().any(|sign| comment.text().contains(sign))
        };
        if above.iter().any(is_about_the_file) {
            above.clear();
        }
        let range = above.iter().fold(definition.range(), |range, it| range.cover(it.text_range()));
        let within =
            definition.syntax().descendants_with_tokens().filter_map(SyntaxElement::into_token);
        let comments =
            above.into_iter().chain(within.filter(|it| it.kind() == SyntaxKind::Comment));
        let mut lines = Vec::new();
        for comment in comments {
            let text = String::from_utf8_lossy(&original_bytes(comment.text())).into_owned();
            lines.extend(text.lines().map(without_marks).filter(|line| !is_decoration(line)));
        }
        while lines.pop_if(|line| line.is_empty()).is_some() {}
        lines.drain(..lines.iter().take_while(|line| line.is_empty()).count());
        Comments { lines, range }
    }

    /// What the comments call argument `number` of `function`. It may be no good as a name.
    pub(crate) fn parameter(&self, function: &str, number: usize) -> Option<String> {
        let lines = || self.lines.iter().map(String::as_str);
        // In an example, the arguments are values.
        let is_example = |line: &str| {
            ["e.g", "eg:", "xample", "= $(", "$(eval "].iter().any(|sign| line.contains(sign))
        };
        let first_example = lines().position(is_example).unwrap_or(usize::MAX);
        let mut usages =
            lines().enumerate().filter(|(at, it)| *at < first_example || it.contains('<'));
        let phrase = usages
            .find_map(|(_, line)| in_usage(line, function, number))
            .or_else(|| lines().find_map(|line| numbered(line, number)))
            .or_else(|| listed(&self.lines, number))?;
        name_in(phrase)
    }
}

/// A block of comments that one blank line sets apart, if it names the function or an argument.
fn before_a_blank_line(definition: &ast::Definition, name: &str) -> Vec<SyntaxToken> {
    let previous = definition.syntax().prev_sibling_or_token();
    let mut elements = successors(previous, SyntaxElement::prev_sibling_or_token);
    let mut block = Vec::new();
    if elements.next().is_some_and(|it| it.kind() == SyntaxKind::Newline) {
        while elements.next().is_some_and(|it| it.kind() == SyntaxKind::Newline)
            && let Some(SyntaxElement::Token(comment)) = elements.next()
            && comment.kind() == SyntaxKind::Comment
            && comment.prev_token().is_none_or(|it| it.kind() == SyntaxKind::Newline)
        {
            block.push(comment);
        }
    }
    block.reverse();
    let is_about_it = |comment: &SyntaxToken| {
        let mut words = comment.text().split(|c: char| c.is_whitespace() || ",:`".contains(c));
        words.any(|word| [name, "$1", "$(1)"].contains(&word))
    };
    if block.iter().any(is_about_it) { block } else { Vec::new() }
}

fn without_marks(line: &str) -> String {
    let text = line.trim_start().trim_start_matches('#');
    let text = text.strip_prefix(' ').unwrap_or(text).trim_end();
    text.replace('\t', "  ").replace(char::is_control, " ")
}

fn is_decoration(line: &str) -> bool {
    line.len() > 3 && line.chars().all(|c| "-=*~_#".contains(c))
}

/// `$(call f,<from>,<to>)`, `f(from [, to])` or `f <from> <to>`.
fn in_usage<'a>(line: &'a str, function: &str, number: usize) -> Option<&'a str> {
    let (before, after) = line.split_once(function)?;
    let is_placeholder =
        |it: &&str| it.trim().chars().all(|c| c.is_alphanumeric() || " _-<>[]".contains(c));
    let list = match after.trim_start().chars().next()? {
        ',' if before.ends_with("call ") => &after.trim_start()[1..],
        '(' if before.trim().is_empty() => &after.trim_start()[1..],
        '<' => return after.split('<').nth(number)?.split('>').next(),
        _ => return None,
    };
    list.split(')').next()?.split(',').nth(number - 1).filter(is_placeholder)
}

/// `$1 - sources`, `$(1): sources`, `Arguments: 1: sources`, `Param 1 - sources` and their like.
fn numbered(line: &str, number: usize) -> Option<&str> {
    let marks = [
        format!("$({number})"),
        format!("${{{number}}}"),
        format!("${number}"),
        number.to_string(),
    ];
    marks.iter().find_map(|mark| {
        let (before, after) = line.split_once(mark.as_str())?;
        let before = before.trim_end().to_lowercase();
        let is_label = before.is_empty()
            || before.ends_with([':', '-', '*'])
            || before.ends_with([',', ';']) && mark.starts_with('$') && !before.contains("call ")
            || ["arg", "argument", "param", "parameter"].iter().any(|it| before.ends_with(it));
        let after = after.trim_start();
        let description =
            after.strip_prefix([':', '-', '=', '.', ')']).or(after.strip_prefix("is "));
        let starts_line = before.is_empty() && mark.starts_with('$');
        let description = description.or(starts_line.then_some(after).filter(|it| is_short(it)));
        description.filter(|_| is_label)
    })
}

fn is_short(phrase: &str) -> bool {
    phrase.starts_with(char::is_alphabetic) && phrase.split_whitespace().count() <= 3
}

/// The lines `NAME: ...` under a heading `Parameters`.
fn listed(lines: &[String], number: usize) -> Option<&str> {
    let is_heading = |line: &String| {
        let word = line.trim().trim_end_matches(':').to_lowercase();
        matches!(word.as_str(), "parameters" | "params" | "arguments" | "args")
    };
    let items = lines.iter().skip_while(|line| !is_heading(line)).skip(1);
    let names = items.take_while(|line| line.starts_with(' ')).filter_map(|line| {
        let (name, _) = line.split_once(':').or(line.split_once(" - "))?;
        Some(name.trim()).filter(|name| !name.contains(' '))
    });
    names.into_iter().nth(number - 1)
}

/// The noun that a phrase starts with, such as `package-name` of "the upper-case package name, or".
fn name_in(phrase: &str) -> Option<String> {
    const SKIPPED: &str = "a an the this that these optional optionally one two some any another other \
        its single first second third";
    const ENDINGS: &str = "of to for that which in into with from or and is are as if on by at when where \
        whose should must will containing separated used";
    let is_among = |list: &str, word: &str| list.split(' ').any(|it| it == word);
    let phrase = phrase.to_lowercase().replace('_', "-").replace("(optional)", "");
    // Such a phrase lists values.
    if ["yes or", "true or", "y or", "0 or", "1 or"].iter().any(|it| phrase.trim().starts_with(it))
    {
        return Some("flag".to_owned());
    }
    let phrase = phrase.trim_start_matches(|c: char| !c.is_alphanumeric());
    let clause = phrase.split(|c: char| !c.is_ascii_alphanumeric() && !" -".contains(c)).next()?;
    let clause = clause.split(" -").next()?;
    let clause = clause.split_once("list of ").map_or(clause, |(_, items)| items);
    let mut words = clause.split_whitespace().filter(|word| !is_among(SKIPPED, word));
    let is_alone = clause == phrase && !clause.contains(' ');
    let mut noun = vec![words.next().or(is_alone.then_some(clause.trim()))?];
    noun.extend(words.take_while(|word| !is_among(ENDINGS, word)));
    let name = noun[noun.len().saturating_sub(2)..].join("-");
    (noun.len() <= 4 && name.len() <= 24 && name.starts_with(char::is_alphabetic)).then_some(name)
}
