//! Detects the edition of a text that does not name one, from features that only one edition has.

use rustc_hash::FxHashSet;
use scam_ir::Name;
use scam_syntax::{
    Edition, Escape, Form, FormKind, SyntaxKind, TextRange, escapes, parse, tokenize,
};

/// Something in a text that only `edition` has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sign {
    pub edition: Edition,
    pub range: TextRange,
}

/// The names that a text would have in one edition.
#[derive(Debug, Default)]
pub struct Vocabulary {
    /// The names that count only as the first item of a list.
    pub operators: FxHashSet<Name>,
    /// The names that count anywhere.
    pub variables: FxHashSet<Name>,
}

/// The sign that decides the edition of `text`.
///
/// `is_local` says whether a module name finds an edition 1 file. `vocabulary` gives the names of an
/// edition together with those of some bundled modules.
pub fn detect_edition(
    text: &str,
    is_local: impl Fn(&str) -> bool,
    vocabulary: impl Fn(Edition, &[Name]) -> Vocabulary,
) -> Option<Sign> {
    let mut survey = Survey::default();
    survey.tokens(text);
    let forms = parse(text, Edition::Three.into()).forms();
    forms.iter().for_each(|form| survey.form(form));
    let Survey { mut signs, requires, uses, operators, symbols, bound } = survey;
    let sign = |edition, range| Sign { edition, range };

    // A module reference is the strongest sign.
    if let Some((_, range)) = requires.iter().find(|(name, _)| name.ends_with(".scm")) {
        return Some(sign(Edition::Three, *range));
    }
    let local = || requires.iter().find(|(name, _)| is_local(name)).map(|(_, range)| range);
    if let Some(range) = uses.first().filter(|_| !bound.contains("use")).or_else(local) {
        return Some(sign(Edition::One, *range));
    }

    let only_in_3 = requires.iter().filter(|(name, _)| EDITION_3_MODULES.contains(&name.as_str()));
    signs.extend(only_in_3.map(|(_, range)| sign(Edition::Three, *range)));

    let modules: Vec<Name> = requires.into_iter().map(|(name, _)| name).collect();
    let [one, three] = [Edition::One, Edition::Three].map(|it| vocabulary(it, &modules));
    for (edition, own, other) in [(Edition::One, &one, &three), (Edition::Three, &three, &one)] {
        let operators = operators.iter().filter(|(name, _)| own.operators.contains(*name));
        let variables = symbols.iter().filter(|(name, _)| own.variables.contains(*name));
        let first = operators
            .chain(variables)
            .find(|(name, _)| !other.operators.contains(*name) && !bound.contains(name.as_str()));
        signs.extend(first.map(|(_, range)| sign(edition, *range)));
    }
    signs.into_iter().min_by_key(|sign| (sign.edition == Edition::Three, sign.range.start()))
}

const EDITION_3_MODULES: [&str; 18] = [
    "compile", "data", "date", "files", "graph", "integer", "list", "math", "memo", "peg", "probe",
    "repl", "rule", "string", "table", "text", "utf8", "version",
];

#[derive(Default)]
struct Survey<'a> {
    signs: Vec<Sign>,
    requires: Vec<(Name, TextRange)>,
    uses: Vec<TextRange>,
    operators: Vec<(&'a Name, TextRange)>,
    symbols: Vec<(&'a Name, TextRange)>,
    bound: FxHashSet<&'a str>,
}

impl<'a> Survey<'a> {
    fn tokens(&mut self, text: &str) {
        for token in tokenize(text, Edition::Three.into()) {
            match token.kind {
                SyntaxKind::Shebang | SyntaxKind::OpenBrace => {
                    self.sign(Edition::Three, token.range())
                }
                SyntaxKind::String | SyntaxKind::UnclosedString => {
                    for (_, escape) in escapes(token.text) {
                        match escape {
                            Escape::Common(_) => {}
                            Escape::Hex(_) => self.sign(Edition::Three, token.range()),
                            Escape::Unknown => self.sign(Edition::One, token.range()),
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn form(&mut self, form: &'a Form) {
        match &form.kind {
            FormKind::Symbol(name) => {
                match name.as_str() {
                    "&inline" | "&global" => self.sign(Edition::One, form.range),
                    "&public" | "&native" => self.sign(Edition::Three, form.range),
                    _ => {}
                }
                self.symbols.push((name, form.range));
            }
            FormKind::List(items) => {
                if let [Form { kind: FormKind::Symbol(name), range }, rest @ ..] = &items[..] {
                    self.operators.push((name, *range));
                    self.special_form(name, form.range, rest);
                }
                items.iter().for_each(|item| self.form(item));
            }
            FormKind::Vector(items) => items.iter().for_each(|item| self.form(item)),
            FormKind::Dictionary(pairs) => pairs.iter().for_each(|(key, value)| {
                self.form(key);
                self.form(value);
            }),
            FormKind::Prefixed(_, inner) => self.form(inner),
            FormKind::Literal(_) | FormKind::Error => {}
        }
    }

    fn special_form(&mut self, name: &str, range: TextRange, operands: &'a [Form]) {
        let Some((first, rest)) = operands.split_first() else { return };
        let heads = |forms: &'a [Form]| forms.iter().filter_map(|form| form.list()?.first());
        match (name, &first.kind) {
            ("require", FormKind::Literal(name)) => {
                self.requires.push((String::from_utf8_lossy(name).into(), range));
            }
            ("use", _) => self.uses.push(range),
            ("define", FormKind::Prefixed(_, signature)) => self.signature(signature),
            ("define" | "declare" | "defmacro", _) => self.signature(first),
            ("lambda", FormKind::List(parameters)) => self.parameters(parameters),
            ("let" | "let&" | "let-global" | "let-var", FormKind::List(bindings)) => {
                heads(bindings).for_each(|target| self.target(target));
            }
            ("for" | "foreach", FormKind::Symbol(_)) => {
                self.sign(Edition::One, first.range);
                self.target(first);
            }
            ("for" | "foreach" | "append-for" | "concat-for", FormKind::List(clause)) => {
                if name.starts_with("for") {
                    self.sign(Edition::Three, first.range);
                }
                clause.iter().take(1).for_each(|target| self.names(target));
            }
            ("data", _) => rest.iter().for_each(|constructor| self.names(constructor)),
            ("case", _) => heads(rest).for_each(|pattern| self.names(pattern)),
            _ => {}
        }
    }

    /// Surveys what a definition defines: a name, or a list of a name and parameters.
    fn signature(&mut self, form: &'a Form) {
        let Some([name, parameters @ ..]) = form.list() else { return self.target(form) };
        self.target(name);
        self.parameters(parameters);
    }

    fn parameters(&mut self, parameters: &'a [Form]) {
        for parameter in parameters {
            if parameter.symbol().is_some_and(|name| !["", name].contains(&without_prefix(name))) {
                self.sign(Edition::Three, parameter.range);
            }
            self.target(parameter);
        }
    }

    fn target(&mut self, form: &'a Form) {
        if let FormKind::Vector(_) = form.kind {
            self.sign(Edition::Three, form.range);
        }
        self.names(form);
    }

    fn names(&mut self, form: &'a Form) {
        match &form.kind {
            FormKind::Symbol(name) => self.bound.extend([name.as_str(), without_prefix(name)]),
            FormKind::List(items) | FormKind::Vector(items) => {
                items.iter().for_each(|item| self.names(item));
            }
            FormKind::Dictionary(pairs) => pairs.iter().for_each(|(key, value)| {
                self.bound.extend(key.symbol().and_then(|key| key.strip_prefix('=')));
                self.names(value);
            }),
            _ => {}
        }
    }

    fn sign(&mut self, edition: Edition, range: TextRange) {
        self.signs.push(Sign { edition, range });
    }
}

/// The name of a `?name` or `...name` parameter.
fn without_prefix(parameter: &str) -> &str {
    parameter.strip_prefix('?').or_else(|| parameter.strip_prefix("...")).unwrap_or(parameter)
}
