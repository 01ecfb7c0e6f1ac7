//! What is sure to be true of a value, such as that it is a number, for finding the mistakes that
//! people make.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_ir::{
    Attributes, Builtin, Expr, Gives, Global, Item, Local, SLOTS, Structure, Takes, Text,
};

use crate::needs::needs_of_body;

/// What a quoted list starts with in edition 3.
pub(crate) const QUOTED_LIST: &str = "!:P0 0 ";

/// What is sure to be true of one value. A flag that is false means "not known".
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Known {
    pub(crate) constant: Option<Text>,
    /// The value is not nil.
    pub(crate) is_true: bool,
    /// The value comes from a test that gives nil in one of its branches.
    pub(crate) is_optional: bool,
    /// The value is the result of counting or of arithmetic.
    pub(crate) is_number: bool,
    /// The value holds a character that no number has.
    pub(crate) is_text: bool,
    /// The value is a vector or a dictionary, so each newline and tab in it has been encoded.
    pub(crate) is_encoded: bool,
    pub(crate) is_quoted_list: bool,
    /// In a function's [`Summary`]: the result is just the argument in this slot.
    argument: Option<usize>,
}

/// What is known of a global that is assigned only once.
#[derive(Debug, Clone, Default)]
pub(crate) struct Summary {
    /// What is known of the global's value or, for a function, of the result of a call.
    pub(crate) value: Known,
    /// For each parameter of a function, what every call needs it to be.
    pub(crate) needs: Vec<Takes>,
    /// What the library says of the result of one of its functions.
    gives: Option<Gives>,
}

/// Finds the summary of a global.
pub(crate) type Summaries<'a> = &'a dyn Fn(&Global) -> Option<Summary>;

/// What is known of the locals of a module.
#[derive(Default)]
pub(crate) struct Knowledge {
    locals: FxHashMap<Local, Known>,
}

impl Known {
    const NUMBER: Known = Known {
        constant: None,
        is_true: true,
        is_optional: false,
        is_number: true,
        is_text: false,
        is_encoded: false,
        is_quoted_list: false,
        argument: None,
    };

    /// Whether the value is sure not to be a number, on any run. A constant `NaN` is taken to be
    /// deliberate, and so passes as a number.
    pub(crate) fn is_no_number(&self) -> bool {
        match &self.constant {
            Some(text) => !is_numeral(text.trim_ascii()) && **text != *b"NaN",
            None => self.is_text,
        }
    }

    fn literal(text: &Text) -> Known {
        Known {
            constant: Some(text.clone()),
            is_true: !text.is_empty(),
            is_optional: false,
            is_number: false,
            is_text: text.iter().any(|byte| !b"0123456789.eE+- \t\n".contains(byte)),
            // The compiler has encoded a constant vector already.
            is_encoded: text.contains_str("!2") && text.find_byteset("\n\t").is_none(),
            is_quoted_list: text.starts_with(QUOTED_LIST.as_bytes()),
            argument: None,
        }
    }

    fn encoded() -> Known {
        Known { is_true: true, is_encoded: true, ..Known::default() }
    }

    fn nil() -> Known {
        Known::literal(&Text::default())
    }

    fn either(self, other: Known) -> Known {
        let may_be_nil = |it: &Known| it.is_optional || it.constant.as_deref() == Some(b"");
        Known {
            is_true: self.is_true && other.is_true,
            is_optional: may_be_nil(&self) != may_be_nil(&other)
                || self.is_optional
                || other.is_optional,
            is_number: self.is_number && other.is_number,
            is_text: self.is_text && other.is_text,
            is_encoded: self.is_encoded && other.is_encoded,
            is_quoted_list: self.is_quoted_list && other.is_quoted_list,
            argument: self.argument.filter(|&it| Some(it) == other.argument),
            constant: self.constant.filter(|it| Some(it) == other.constant.as_ref()),
        }
    }

    fn joined(parts: &[Known]) -> Known {
        let is_glue =
            |it: &Known| it.constant.as_ref().is_some_and(|it| it.find_byteset("\n\t").is_none());
        Known {
            is_true: parts.iter().any(|it| it.is_true),
            is_text: parts.iter().any(|it| it.is_text),
            is_encoded: parts.iter().any(|it| it.is_encoded)
                && parts.iter().all(|it| it.is_encoded || is_glue(it)),
            ..Known::default()
        }
    }

    /// What is known of a value that consists of some of this value's words.
    fn selection(&self) -> Known {
        Known { is_encoded: self.is_encoded, ..Known::default() }
    }
}

impl Summary {
    /// The summary of a global that has `value`.
    pub(crate) fn of(value: &Expr, summaries: Summaries<'_>) -> Summary {
        let mut knowledge = Knowledge::default();
        let Expr::Lambda(function) = value else {
            return Summary { value: knowledge.learn(value, summaries), ..Summary::default() };
        };
        // The last slot is a vector of all the further arguments.
        let slots = &function.slots[..function.slots.len().min(SLOTS - 1)];
        for (slot, &local) in slots.iter().enumerate() {
            knowledge.locals.insert(local, Known { argument: Some(slot), ..Known::default() });
        }
        Summary {
            value: knowledge.learn(&function.body, summaries),
            needs: needs_of_body(slots, &function.body, summaries),
            gives: None,
        }
    }

    pub(crate) fn of_library(attributes: &Attributes) -> Summary {
        Summary { needs: attributes.takes.clone(), gives: attributes.gives, ..Summary::default() }
    }
}

impl Knowledge {
    /// Gives what is known of the value of `expr`, and records what is known of all the locals that
    /// `expr` binds.
    pub(crate) fn learn(&mut self, expr: &Expr, summaries: Summaries<'_>) -> Known {
        if let Expr::Let(it) = expr {
            for (local, value) in &it.bindings {
                let known = self.learn(value, summaries);
                self.locals.insert(*local, known);
            }
            return self.learn(&it.body, summaries);
        }
        let mut operands = Vec::new();
        expr.for_each_child(|child| operands.push(self.learn(child, summaries)));
        let summarized = |global| summaries(global).map(|it| it.value).unwrap_or_default();
        match expr {
            Expr::Literal(text) => Known::literal(text),
            Expr::Local(local) => self.locals.get(local).cloned().unwrap_or_default(),
            Expr::Variable(global) => summarized(global),
            Expr::Concat(_) => Known::joined(&operands),
            Expr::Block(_) | Expr::Assign(_) => operands.pop().unwrap_or_else(Known::nil),
            Expr::Each(_) => operands.pop().unwrap_or_default().selection(),
            Expr::Builtin(builtin, _) => of_builtin(*builtin, operands),
            Expr::Structure(Structure::Vector, _) => Known::encoded(),
            Expr::Structure(Structure::Pair, _) => Known { is_text: true, ..Known::encoded() },
            Expr::Structure(Structure::Record(_), _) => {
                Known { is_true: true, is_text: true, ..Known::default() }
            }
            Expr::Call(function, _) if function.is_bundled() => of_library_call(
                Item::of(function),
                summaries(function).and_then(|it| it.gives),
                &operands,
            ),
            Expr::Call(function, _) => match summarized(function) {
                Known { argument: Some(slot), .. } => {
                    operands.get(slot).cloned().unwrap_or_default()
                }
                known => known,
            },
            _ => Known::default(),
        }
    }
}

fn of_builtin(builtin: Builtin, mut operands: Vec<Known>) -> Known {
    use Builtin::*;
    let Some(last) = operands.pop() else { return Known::default() };
    match (builtin, &operands[..]) {
        (Words, _) => Known::NUMBER,
        (Demote, _) => Known::encoded(),
        (Eval | Info | Warning, _) => Known::nil(),
        (If, [_]) => last.either(Known::nil()),
        (If, [_, then]) => last.either(then.clone()),
        (Or, _) => {
            Known { is_true: last.is_true, ..operands.into_iter().fold(last, Known::either) }
        }
        (Filter | FilterOut | Firstword | Lastword | Sort | Strip | Word | Wordlist, _) => {
            last.selection()
        }
        _ => Known::default(),
    }
}

fn of_library_call(item: Option<Item>, gives: Option<Gives>, operands: &[Known]) -> Known {
    match (item, gives, operands) {
        (_, Some(Gives::Number | Gives::Numeric | Gives::Natural), _) => Known::NUMBER,
        (_, Some(Gives::Vector | Gives::Characters), _) => {
            Known { is_encoded: true, ..Known::default() }
        }
        (Some(Item::Conj), _, [vector, _])
        | (Some(Item::Cons), _, [_, vector])
        | (_, Some(Gives::WordsOfLast | Gives::WordsOfAll), [vector]) => vector.selection(),
        _ => Known::default(),
    }
}

/// Whether `text` is digits, with an optional sign, fraction and exponent.
fn is_numeral(text: &[u8]) -> bool {
    let is_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    let (mantissa, exponent) = match text.find_byteset("eE") {
        Some(at) => (&text[..at], &text[at + 1..]),
        None => (text, &b"0"[..]),
    };
    let mantissa = mantissa.strip_prefix(b"-").unwrap_or(mantissa);
    let exponent = exponent.strip_prefix(b"-").or(exponent.strip_prefix(b"+")).unwrap_or(exponent);
    mantissa.splitn_str(2, ".").all(is_digits) && is_digits(exponent)
}
