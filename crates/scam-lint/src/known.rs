//! What is sure to be true of a value, such as that it is a number, for finding the mistakes that
//! people make.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use scam_ir::{
    Attributes, Builtin, Conduct, Expr, Gives, Global, Item, Local, SLOTS, Structure, Takes, Text,
    runtime, word,
};

use crate::needs::needs_of_body;

/// What a quoted list starts with in edition 3.
pub(crate) const QUOTED_LIST: &str = "!:P0 0 ";

/// The blanks that a person is likely to write, each with its code.
const BLANKS: [(u8, &str); 3] = [(b' ', "!0"), (b'\t', "!+"), (b'\n', "!2")];

/// The code of an element that is nil.
pub(crate) const NIL_CODE: &str = "!.";

/// The code between a key and its value.
pub(crate) const PAIR_CODE: &str = "!=";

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
    /// A code that the value holds, such as `!0`, on some path on which it is not empty.
    pub(crate) code: Option<&'static str>,
    /// The code that it would hold in that way if it were encoded.
    blank: Option<&'static str>,
    /// The value is a vector whose elements are all nil.
    pub(crate) is_all_nil: bool,
    /// The value is a dictionary with just these keys.
    pub(crate) keys: Option<Vec<Vec<u8>>>,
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
    /// A call of the function does nothing but give a value.
    pub(crate) only_computes: bool,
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
        code: None,
        blank: None,
        is_all_nil: false,
        keys: None,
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

    pub(crate) fn is_nil(&self) -> bool {
        self.constant.as_deref() == Some(b"")
    }

    pub(crate) fn is_dictionary(&self) -> bool {
        self.keys.as_ref().is_some_and(|keys| !keys.is_empty())
    }

    fn literal(text: &Text) -> Known {
        let keys: Option<Vec<_>> =
            word::words(text).map(|pair| Some(word::split_pair(pair)?.0)).collect();
        let is_dictionary = keys.as_ref().is_some_and(|keys| !keys.is_empty());
        let code = if text.contains_str("!:") {
            // A record is there to be passed back, and not to be read.
            None
        } else if is_dictionary {
            Some(PAIR_CODE)
        } else if word::words(text).any(|it| it == NIL_CODE.as_bytes()) {
            Some(NIL_CODE)
        } else {
            BLANKS.into_iter().map(|(_, code)| code).find(|code| text.contains_str(code))
        };
        Known {
            constant: Some(text.clone()),
            is_true: !text.is_empty(),
            is_optional: false,
            is_number: false,
            is_text: text.iter().any(|byte| !b"0123456789.eE+- \t\n".contains(byte)),
            // The compiler has encoded a constant vector already.
            is_encoded: text.contains_str("!2") && text.find_byteset("\n\t").is_none(),
            is_quoted_list: text.starts_with(QUOTED_LIST.as_bytes()),
            code,
            blank: BLANKS.into_iter().find(|(blank, _)| text.contains(blank)).map(|(_, code)| code),
            is_all_nil: false,
            keys,
            argument: None,
        }
    }

    fn encoded() -> Known {
        Known { is_true: true, is_encoded: true, ..Known::default() }
    }

    /// What is known of the vector of `elements`.
    fn vector(elements: &[Known]) -> Known {
        let code = |it: &Known| it.blank.or(it.is_nil().then_some(NIL_CODE));
        let is_all_nil = elements.iter().all(Known::is_nil);
        Known { code: elements.iter().find_map(code), is_all_nil, ..Known::encoded() }
    }

    fn nil() -> Known {
        Known::literal(&Text::default())
    }

    fn either(self, other: Known) -> Known {
        let may_be_nil = |it: &Known| it.is_optional || it.is_nil();
        Known {
            is_true: self.is_true && other.is_true,
            is_optional: may_be_nil(&self) != may_be_nil(&other)
                || self.is_optional
                || other.is_optional,
            is_number: self.is_number && other.is_number,
            is_text: self.is_text && other.is_text,
            is_encoded: self.is_encoded && other.is_encoded,
            is_quoted_list: self.is_quoted_list && other.is_quoted_list,
            code: self.code.or(other.code),
            blank: self.blank.or(other.blank),
            is_all_nil: (self.is_all_nil || other.is_all_nil)
                && [&self, &other].iter().all(|it| it.is_all_nil || it.is_nil()),
            keys: self.keys.filter(|it| Some(it) == other.keys.as_ref()),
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
            code: parts.iter().find_map(|it| it.code),
            blank: parts.iter().find_map(|it| it.blank),
            keys: parts
                .iter()
                .map(|it| it.keys.clone())
                .collect::<Option<Vec<_>>>()
                .map(|it| it.concat()),
            ..Known::default()
        }
    }

    /// What is known of a value that consists of some of this value's words.
    fn selection(&self) -> Known {
        Known { is_encoded: self.is_encoded, ..Known::default() }
    }

    /// What is known of a value that has all of this value's words.
    fn rearranged(&self) -> Known {
        Known { code: self.code, is_all_nil: self.is_all_nil, ..self.selection() }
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
            only_computes: only_computes(&function.body, summaries),
            gives: None,
        }
    }

    pub(crate) fn of_library(attributes: &Attributes) -> Summary {
        let Attributes { conduct, gives, .. } = *attributes;
        Summary {
            value: if attributes.is_void { Known::nil() } else { Known::default() },
            needs: attributes.takes.clone(),
            only_computes: conduct == Some(Conduct::Pure) || conduct.is_some() && gives.is_some(),
            gives,
        }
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
            Expr::Each(each) => {
                let (list, body) = (&operands[0], &operands[1]);
                let code = body.code.or(list.code.filter(|_| spells(&each.body, each.word)));
                Known { code, ..body.rearranged() }
            }
            Expr::Builtin(Builtin::Demote, value) if value.iter().any(lacks_else) => {
                let vector = Known::vector(&operands);
                Known { code: vector.code.or(Some(NIL_CODE)), ..vector }
            }
            Expr::Builtin(builtin, _) => of_builtin(*builtin, operands),
            Expr::Structure(Structure::Vector, _) => Known::vector(&operands),
            Expr::Structure(Structure::Pair, _) => {
                let keys = operands[0].constant.as_ref().map(|key| vec![key.to_vec()]);
                Known { is_text: true, code: Some(PAIR_CODE), keys, ..Known::encoded() }
            }
            Expr::Structure(Structure::Joined, _) => {
                Known { code: operands[1].code, ..Known::default() }
            }
            Expr::Structure(Structure::Record(_), _) => {
                Known { is_true: true, is_text: true, ..Known::default() }
            }
            // These give their third argument.
            Expr::Call(function, slots)
                if slots.len() == 2
                    && [runtime::SET, runtime::SET_FUNCTION]
                        .contains(&function.name().as_str()) =>
            {
                Known::nil()
            }
            Expr::Call(function, _) if function.is_bundled() => {
                let summary = summaries(function).unwrap_or_default();
                of_library_call(Item::of(function), summary, &operands)
            }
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

/// Whether `expr` does nothing but give a value, which may depend on variables and files.
pub(crate) fn only_computes(expr: &Expr, summaries: Summaries<'_>) -> bool {
    let own = match expr {
        Expr::Lambda(_) => return true,
        Expr::Variable(_) | Expr::Function(_) | Expr::Builtin(Builtin::Wildcard, _) => true,
        _ if expr.is_pure_node() => true,
        Expr::Call(function, _) => summaries(function).is_some_and(|it| it.only_computes),
        _ => false,
    };
    own && !expr.any_child(|child| !only_computes(child, summaries))
}

/// Whether the value of `expr` holds that of `local` as it is.
fn spells(expr: &Expr, local: Local) -> bool {
    match expr {
        Expr::Concat(parts) => parts.iter().any(|it| spells(it, local)),
        _ => *expr == Expr::Local(local),
    }
}

/// Whether `expr` ends in an `if` with one branch.
fn lacks_else(expr: &Expr) -> bool {
    match expr {
        Expr::Let(it) => lacks_else(&it.body),
        _ => matches!(expr, Expr::Builtin(Builtin::If, operands) if operands.len() == 2),
    }
}

fn of_builtin(builtin: Builtin, mut operands: Vec<Known>) -> Known {
    use Builtin::*;
    let Some(last) = operands.pop() else { return Known::default() };
    match (builtin, &operands[..]) {
        (Words, _) => Known::NUMBER,
        (Demote, _) => Known::vector(&[last]),
        (Addprefix | Addsuffix, _) => Known { code: last.code, ..Known::default() },
        (Sort | Strip, _) => last.rearranged(),
        (Firstword | Lastword | Word | Wordlist, indices)
            if let Some(part) = picked(builtin, indices, &last) =>
        {
            Known { code: Known::literal(&part).code, ..last.selection() }
        }
        (Eval | Info | Warning, _) => Known::nil(),
        (If, [_]) => last.either(Known::nil()),
        (If, [_, then]) => last.either(then.clone()),
        (Or, _) => {
            Known { is_true: last.is_true, ..operands.into_iter().fold(last, Known::either) }
        }
        (Filter | FilterOut | Firstword | Lastword | Word | Wordlist, _) => last.selection(),
        _ => Known::default(),
    }
}

/// The words that `builtin` picks out of `list`, if that and the `indices` are constant.
fn picked(builtin: Builtin, indices: &[Known], list: &Known) -> Option<Text> {
    let words: Vec<_> = word::words(list.constant.as_ref()?).collect();
    let index = |at: usize| word::index(indices.get(at)?.constant.as_ref()?);
    let (first, last) = match builtin {
        Builtin::Firstword => (1, 1),
        Builtin::Lastword => (words.len(), words.len()),
        _ => (index(0)?, index(indices.len() - 1)?),
    };
    Some(words.get(first.checked_sub(1)?..last.min(words.len()))?.join(&b' ').into())
}

fn of_library_call(item: Option<Item>, summary: Summary, operands: &[Known]) -> Known {
    match (item, summary.gives, operands) {
        (
            Some(Item::Split),
            _,
            [Known { constant: Some(delimiter), .. }, Known { constant: Some(text), .. }],
        ) if !delimiter.is_empty() => {
            let pieces = Known::literal(&word::vector(text.split_str(delimiter)).into());
            Known { is_encoded: true, code: pieces.code, ..Known::default() }
        }
        (Some(Item::Append), _, _) if operands.len() < SLOTS => {
            let Known { code, keys, .. } = Known::joined(operands);
            Known { code, keys, ..Known::default() }
        }
        (Some(Item::Sprintf), _, [format, ..]) => Known { blank: format.blank, ..Known::default() },
        (Some(Item::Reverse), _, [vector]) => vector.rearranged(),
        (_, Some(Gives::Number | Gives::Numeric | Gives::Natural), _) => Known::NUMBER,
        (_, Some(Gives::Vector | Gives::Characters), _) => {
            Known { is_encoded: true, ..Known::default() }
        }
        (Some(Item::Conj), _, [vector, item]) | (Some(Item::Cons), _, [item, vector]) => {
            Known { code: vector.code.or(item.blank), ..vector.selection() }
        }
        (_, Some(Gives::WordsOfAll), [vector]) => vector.rearranged(),
        (_, Some(Gives::WordsOfLast), [vector]) => vector.selection(),
        _ => summary.value,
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
