//! What the makefiles say of each variable: where it is defined, and what else is done to it.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_make_syntax::{
    SyntaxKind, SyntaxNode, TextSize,
    ast::{self, AstNode, Operator, Part, Statement, Test},
};

use crate::{Makefile, Role, expr::Expr};

pub(crate) struct Definition {
    /// If it is computed, it is the text that computes it.
    pub(crate) name: String,
    pub(crate) file: usize,
    pub(crate) node: ast::Definition,
    pub(crate) value: Expr,
    pub(crate) is_conditional: bool,
}

/// Something other than a definition that is done to a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Undefine,
    Export,
    /// `$(value)`.
    ReadText,
    AssignByEval,
    /// It is the variable of a `foreach`.
    Bind,
    /// It is expanded, and the result given to `eval`.
    Evaluate,
    /// It is expanded without `call`, and so in the frame of its user.
    Expand,
}

pub(crate) struct Mention {
    pub(crate) action: Action,
    pub(crate) file: usize,
    pub(crate) offset: TextSize,
}

pub(crate) struct Variables<'a> {
    pub(crate) makefiles: &'a [Makefile],
    /// In the order of the makefiles.
    pub(crate) definitions: Vec<Definition>,
    by_name: FxHashMap<String, Vec<usize>>,
    mentions: FxHashMap<String, Vec<Mention>>,
    /// Each `call` of a name that is written out.
    pub(crate) calls: Vec<(String, ast::Call)>,
    /// The file and offset of each call that asks for the `origin` or `flavor` of an argument.
    pub(crate) counts: Vec<(usize, TextSize)>,
}

impl Definition {
    /// Whether Make expands the value each time that it is used. After `+=` it may.
    pub(crate) fn is_recursive(&self) -> bool {
        matches!(
            self.node.operator(),
            Operator::Recursive | Operator::Conditional | Operator::Append
        )
    }

    /// Whether it surely takes the place of any value from elsewhere.
    pub(crate) fn replaces_value(&self) -> bool {
        !matches!(self.node.operator(), Operator::Conditional | Operator::Append)
            && self.node.target().is_none()
    }

    pub(crate) fn is_function(&self) -> bool {
        self.is_recursive() && uses_arguments(&self.node.value())
    }
}

impl<'a> Variables<'a> {
    pub(crate) fn new(makefiles: &'a [Makefile]) -> Variables<'a> {
        let mut variables = Variables {
            makefiles,
            definitions: Vec::new(),
            by_name: FxHashMap::default(),
            mentions: FxHashMap::default(),
            calls: Vec::new(),
            counts: Vec::new(),
        };
        for (file, makefile) in makefiles.iter().enumerate() {
            makefile.parse.syntax().descendants().for_each(|node| variables.note(file, node));
        }
        let templates =
            variables.definitions.iter().filter(|it| variables.has(&it.name, Action::Evaluate));
        let templates: Vec<_> = templates.map(|it| (it.file, it.node.value())).collect();
        for (file, text) in templates {
            variables.note_assignments_in(file, &text);
        }
        let mut definitions = std::mem::take(&mut variables.definitions);
        for definition in
            definitions.iter_mut().filter(|it| !variables.has(&it.name, Action::Expand))
        {
            definition.value.name_self_calls(&definition.name);
        }
        variables.definitions = definitions;
        variables
    }

    pub(crate) fn named(&self, name: &str) -> impl Iterator<Item = &Definition> {
        self.by_name.get(name).into_iter().flatten().map(|&index| &self.definitions[index])
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub(crate) fn mentions(&self, name: &str) -> &[Mention] {
        self.mentions.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has(&self, name: &str, action: Action) -> bool {
        self.mentions(name).iter().any(|mention| mention.action == action)
    }

    /// `FILE:LINE`.
    pub(crate) fn place(&self, file: usize, offset: TextSize) -> String {
        format!("{}:{}", self.makefiles[file].name, self.makefiles[file].line(offset))
    }

    /// Keeps only the first mention with each action.
    fn mention(&mut self, name: &str, action: Action, file: usize, offset: TextSize) {
        if !self.has(name, action) {
            self.mentions.entry(name.to_owned()).or_default().push(Mention {
                action,
                file,
                offset,
            });
        }
    }

    fn note(&mut self, file: usize, node: SyntaxNode) {
        let offset = node.text_range().start();
        if let Some(call) = ast::Call::cast(node.clone()) {
            self.note_call(file, &call);
        } else if let Some(reference) = ast::Reference::cast(node.clone()) {
            if let Some(name) = reference.name().literal() {
                self.mention(&name, Action::Expand, file, offset);
            }
        } else if let Some(node) = ast::Definition::cast(node.clone()) {
            let name = node.name().literal().unwrap_or_else(|| node.name().logical());
            self.by_name.entry(name.clone()).or_default().push(self.definitions.len());
            let is_conditional =
                self.makefiles[file].role == Role::Conditional || is_conditional(node.syntax());
            let value = Expr::of(&node.value());
            self.definitions.push(Definition { name, file, node, value, is_conditional });
        } else {
            let (names, action) = match Statement::cast(node) {
                Some(Statement::Undefine(it)) => (it.name(), Action::Undefine),
                Some(Statement::Export(it)) if !it.is_unexport() => (it.names(), Action::Export),
                _ => return,
            };
            for name in names.words().iter().filter_map(ast::Word::literal) {
                self.mention(name, action, file, offset);
            }
        }
    }

    fn note_call(&mut self, file: usize, call: &ast::Call) {
        let Some(first) = call.arguments().next() else { return };
        let offset = call.range().start();
        match (call.name(), first.literal()) {
            ("eval", _) => {
                self.note_assignments_in(file, &first);
                for name in expanded_variables(&first) {
                    self.mention(&name, Action::Evaluate, file, offset);
                }
            }
            ("value", Some(name)) => self.mention(&name, Action::ReadText, file, offset),
            ("foreach", Some(name)) => self.mention(name.trim(), Action::Bind, file, offset),
            ("call", Some(name)) => self.calls.push((name.trim().to_owned(), call.clone())),
            ("origin" | "flavor", Some(name)) if name.parse::<u8>().is_ok() => {
                self.counts.push((file, offset));
            }
            _ => {}
        }
    }

    /// `text` is given to `eval`.
    fn note_assignments_in(&mut self, file: usize, text: &ast::Text) {
        let parse = scam_make_syntax::parse(&text.logical());
        let definitions = ast::descendants::<ast::Definition>(&parse.syntax());
        let names: FxHashSet<String> = definitions.filter_map(|it| it.name().literal()).collect();
        for name in names {
            self.mention(&name, Action::AssignByEval, file, text.range().start());
        }
    }
}

/// The variables whose values are whole parts of `text`, or of the body of a `foreach` that is.
fn expanded_variables(text: &ast::Text) -> Vec<String> {
    let names = |part: Part| match part {
        Part::Reference(reference) => Vec::from_iter(reference.name().literal()),
        Part::Call(call) if call.name() == "call" => {
            Vec::from_iter(call.arguments().next().and_then(|it| Some(it.literal()?.trim().into())))
        }
        Part::Call(call) if call.name() == "foreach" => {
            call.arguments().skip(2).flat_map(|body| expanded_variables(&body)).collect()
        }
        _ => Vec::new(),
    };
    text.parts().into_iter().flat_map(names).collect()
}

/// Whether `node` is in a conditional, other than one that guards its file from being read twice.
pub(crate) fn is_conditional(node: &SyntaxNode) -> bool {
    node.ancestors().filter_map(ast::Conditional::cast).any(|it| guard_of_file(&it).is_none())
}

/// The variable of an `ifndef X` that is its file's only statement, has no `else`, and soon defines X.
fn guard_of_file(conditional: &ast::Conditional) -> Option<String> {
    let node = conditional.syntax();
    let is_alone = node.parent()?.kind() == SyntaxKind::Makefile
        && node.prev_sibling().is_none()
        && node.next_sibling().is_none();
    let branch = conditional
        .branches()
        .next()
        .filter(|it| is_alone && it.syntax().next_sibling().is_none())?;
    let Test::Defined(name) = branch.condition().filter(ast::Condition::is_negated)?.test()? else {
        return None;
    };
    let name = name.literal()?;
    let is_the_flag = |statement: Statement| {
        ast::Definition::cast(statement.syntax().clone()).is_some_and(|it| {
            it.name().literal().as_ref() == Some(&name) && !uses_arguments(&it.value())
        })
    };
    branch.statements().take(8).any(is_the_flag).then_some(name)
}

pub(crate) fn uses_arguments(text: &ast::Text) -> bool {
    let mut names = ast::descendants::<ast::Reference>(text.syntax()).map(|it| it.name().literal());
    names.any(|name| name.is_some_and(|it| it.parse::<usize>().is_ok_and(|number| number > 0)))
}
