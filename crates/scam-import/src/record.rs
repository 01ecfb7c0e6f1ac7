//! Makes tests from the calls that an engine makes while it reads a makefile.

mod replay;

use std::{cell::RefCell, collections::BTreeMap, fmt::Write, rc::Rc};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_engine::{Control, Hooks, Inspector};

use self::replay::{Replay, replay};
use crate::{
    Translation,
    layout::{self, Form, Style},
};

const TESTS_PER_FUNCTION: usize = 3;
/// How many distinct calls of a function are tried.
const ATTEMPTS: usize = 24;
/// A test with more text than this, or more variables, is too long to read.
const MAX_BYTES: usize = 4000;
const MAX_VARIABLES: usize = 24;

/// What a test needs, and so takes from SCAM and not from the library.
const TEST_NAMES: [&str; 5] = ["test", "check", "check-equal", "set-native", "set-native-fn"];

/// Hooks for an engine. Its clones share what they record.
#[derive(Clone)]
pub struct Recorder(Rc<RefCell<State>>);

struct State {
    functions: Vec<Function>,
    index: FxHashMap<String, usize>,
    constants: Vec<String>,
}

struct Function {
    name: String,
    parameters: usize,
    can_be_tested: bool,
    is_native: bool,
    tried: FxHashSet<Vec<Vec<u8>>>,
    calls: Vec<Call>,
}

struct Call {
    arguments: Vec<Vec<u8>>,
    variables: BTreeMap<String, Value>,
    result: Vec<u8>,
}

enum Value {
    Simple(Vec<u8>),
    Recursive(String),
    /// A function of the library, which the call reaches by its name in Make.
    Function,
}

impl Recorder {
    pub fn new(translation: &Translation) -> Recorder {
        let function = |it: &crate::Translated| Function {
            name: it.name.clone(),
            parameters: it.parameters,
            can_be_tested: it.is_pure && !TEST_NAMES.contains(&it.name.as_str()),
            is_native: it.is_native,
            tried: FxHashSet::default(),
            calls: Vec::new(),
        };
        let functions: Vec<Function> = translation.translated.iter().map(function).collect();
        let index = functions.iter().map(|it| it.name.clone()).zip(0..).collect();
        let constants = translation.constants.clone();
        Recorder(Rc::new(RefCell::new(State { functions, index, constants })))
    }

    /// The text of the `-q.scm` file for the library in the file `library`, and how many tests it has.
    pub fn tests(&self, library: &str) -> (String, usize) {
        let mut out =
            String::from(";; Calls that the makefile made, and what they gave in Make.\n\n");
        let state = self.0.borrow();
        let count = state.functions.iter().map(|function| function.calls.len()).sum();
        if count == 0 {
            return (";; The makefile made no call that could become a test.\n".to_owned(), 0);
        }
        _ = writeln!(
            out,
            "(require {} &private)\n(require \"test\")",
            Form::text(library).print(0)
        );
        for function in &state.functions {
            for (number, call) in (1..).zip(&function.calls) {
                _ = writeln!(out, "\n{}", test(&function.name, number, call).print(0));
            }
        }
        (layout::formatted(out), count)
    }
}

fn test(function: &str, number: usize, call: &Call) -> Form {
    let mut items = vec![Form::text(&format!("{function}, call {number}"))];
    for (name, value) in &call.variables {
        let (setter, value) = match value {
            Value::Simple(value) => ("set-native", Form::bytes(value)),
            Value::Recursive(text) => ("set-native-fn", Form::bytes(text.as_bytes())),
            Value::Function => ("set-native-fn", Form::atom(name)),
        };
        items.push(Form::call(Style::Column, setter, [Form::text(name), value]));
    }
    let actual =
        Form::call(Style::Column, function, call.arguments.iter().map(|it| Form::bytes(it)));
    items.push(Form::call(Style::Column, "check-equal", [Form::bytes(&call.result), actual]));
    Form::call(Style::Body(1), "test", items).broken()
}

impl Hooks for Recorder {
    fn returned(&mut self, inspector: &mut Inspector<'_>, result: &[u8]) -> Control {
        self.0.borrow_mut().record(inspector, result);
        Control::Continue
    }
}

impl State {
    fn record(&mut self, inspector: &Inspector<'_>, result: &[u8]) -> Option<()> {
        let frame = inspector.frame(0)?;
        let index = *self.index.get(str::from_utf8(frame.name()).ok()?)?;
        let function = &mut self.functions[index];
        // The rounds of a recursion say less than the call that started it.
        let is_a_round = inspector.frame(1).is_some_and(|caller| caller.name() == frame.name());
        let has_enough =
            function.calls.len() == TESTS_PER_FUNCTION || function.tried.len() == ATTEMPTS;
        let repeats = function.calls.iter().filter(|call| call.result == result).count() > 1;
        if !function.can_be_tested || is_a_round || has_enough || repeats {
            return None;
        }
        let mut arguments: Vec<Vec<u8>> = frame.arguments().map(<[u8]>::to_vec).collect();
        arguments.resize(function.parameters, Vec::new());
        let key = arguments.iter().cloned().chain([result.to_vec()]).collect();
        if !function.tried.insert(key) {
            return None;
        }
        let is_native = function.is_native;
        let Replay { mut variables, by_name } = replay(inspector, &self.index, &arguments, result)?;
        // In a test, a function that is not native has another name.
        if by_name.contains("0") && !is_native {
            return None;
        }
        variables.retain(|name, _| !self.index.contains_key(name));
        if variables.values().all(|value| matches!(value, Value::Simple(_))) {
            variables.retain(|name, _| !self.constants.contains(name));
        }
        let needs_its_name =
            |name: &String| self.index.get(name).is_some_and(|&it| !self.functions[it].is_native);
        variables
            .extend(by_name.into_iter().filter(needs_its_name).map(|it| (it, Value::Function)));
        let sizes = variables.values().map(|value| match value {
            Value::Simple(value) => value.len(),
            Value::Recursive(text) => text.len(),
            Value::Function => 0,
        });
        let size = result.len() + arguments.iter().map(Vec::len).chain(sizes).sum::<usize>();
        if size <= MAX_BYTES && variables.len() <= MAX_VARIABLES {
            self.functions[index].calls.push(Call {
                arguments,
                variables,
                result: result.to_vec(),
            });
        }
        Some(())
    }
}
