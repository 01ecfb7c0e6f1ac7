//! Fills an index from the tree.

use scam_make_syntax::{
    SyntaxKind, TextRange, TextSize,
    ast::{self, AstNode, Part, Statement, Test},
};

use super::{Definition, Include, Index, Owner, Target, Use, UseKind};
use crate::{ANY, Text, templates::assigned_name};

pub(super) fn walk(makefile: &ast::Makefile, source: &str) -> Index {
    let mut walker = Walker { source, index: Index::default(), branch: None, rule: None };
    makefile.statements().for_each(|statement| walker.statement(statement));
    walker.index.uses.sort_by_key(|it| it.range.start());
    walker.index
}

struct Walker<'a> {
    source: &'a str,
    index: Index,
    branch: Option<TextRange>,
    /// The rule that a line of a recipe would belong to.
    rule: Option<OpenRule>,
}

#[derive(Clone, Copy)]
struct OpenRule {
    /// The index of its first target.
    first_target: usize,
    owner: Owner,
    has_recipe: bool,
}

impl Walker<'_> {
    fn statement(&mut self, statement: Statement) {
        if !matches!(statement, Statement::RecipeLine(_) | Statement::Conditional(_)) {
            self.rule = None;
        }
        match &statement {
            Statement::Assignment(_) | Statement::Define(_) => self.definition(statement.syntax()),
            Statement::TargetAssignment(specific) => {
                self.text(&specific.targets(), Owner::Other);
                self.definition(specific.assignment().syntax());
            }
            Statement::Undefine(undefine) => self.names(&undefine.name(), UseKind::Withdraw),
            Statement::Conditional(conditional) => {
                let outer = self.branch;
                conditional.branches().for_each(|branch| self.branch(&branch));
                self.branch = outer;
            }
            Statement::Include(include) => {
                self.text(&include.files(), Owner::Other);
                for ast::Word { parts, range } in include.files().words() {
                    let files = Text::of_parts(parts);
                    self.index.includes.push(Include { files, range, branch: self.branch });
                }
            }
            Statement::Export(export) if export.is_unexport() => {
                self.names(&export.names(), UseKind::Withdraw);
            }
            Statement::Export(export) => {
                self.index.exports_all |= export.names().is_empty();
                self.names(&export.names(), UseKind::Export);
            }
            Statement::Vpath(vpath) => self.text(&vpath.arguments(), Owner::Other),
            Statement::Load(_) => self.index.evaluated.push(Text::unknown()),
            Statement::Rule(rule) => self.rule(rule),
            Statement::RecipeLine(line) => self.recipe_line(line),
            Statement::Expansion(expansion) => self.text(&expansion.text(), Owner::Other),
        }
    }

    fn definition(&mut self, node: &scam_make_syntax::SyntaxNode) {
        let Some(definition) = ast::Definition::cast(node.clone()) else { return };
        let (name, value) = (definition.name(), definition.value());
        let is_target_specific = definition.target().is_some();
        match definition.modifiers() {
            it if it.export && !is_target_specific => self.names(&name, UseKind::Export),
            it if it.unexport => self.names(&name, UseKind::Withdraw),
            _ => self.text(&name, Owner::Other),
        }
        self.text(&value, Owner::Value(self.index.definitions.len()));
        self.index.definitions.push(Definition {
            name: Text::new(&name).pattern().into(),
            range: name.range(),
            extent: definition.range(),
            operator: definition.operator(),
            value: Text::new(&value),
            is_target_specific,
            branch: self.branch,
        });
    }

    fn branch(&mut self, branch: &ast::Branch) {
        match branch.condition().and_then(|condition| condition.test()) {
            Some(Test::Defined(name)) => self.names(&name, UseKind::Test),
            Some(Test::Equal(left, right)) => {
                self.text(&left, Owner::Other);
                self.text(&right, Owner::Other);
            }
            None => {}
        }
        self.branch = Some(branch.range());
        branch.statements().for_each(|statement| self.statement(statement));
    }

    fn rule(&mut self, rule: &ast::Rule) {
        let first_target = self.index.targets.len();
        self.targets(rule, &rule.targets(), false);
        let mut targets = self.index.targets[first_target..].iter();
        self.index.exports_all |= targets.any(|target| target.name == ".EXPORT_ALL_VARIABLES");

        let pattern = Text::new(&rule.targets()).pattern();
        let is_pattern = pattern.contains('%') || is_suffix_rule(pattern.trim());
        let owner = match is_pattern || rule.target_pattern().is_some() {
            true => Owner::PatternRecipe,
            false => Owner::Other,
        };
        self.rule = Some(OpenRule { first_target, owner, has_recipe: false });
        rule.target_pattern().inspect(|pattern| self.text(pattern, Owner::Other));
        self.targets(rule, &rule.prerequisites(), true);
        rule.order_only().inspect(|order_only| self.targets(rule, order_only, true));
        let after_semicolon = rule.syntax().children().find_map(ast::RecipeLine::cast);
        after_semicolon.inspect(|line| self.recipe_line(line));
    }

    fn targets(&mut self, rule: &ast::Rule, text: &ast::Text, is_prerequisite: bool) {
        self.text(text, Owner::Other);
        self.index.targets.extend(text.words().iter().map(|word| Target {
            name: self.source[word.range].into(),
            range: word.range,
            extent: rule.range(),
            is_prerequisite,
            has_recipe: false,
        }));
    }

    fn recipe_line(&mut self, line: &ast::RecipeLine) {
        if let Some(rule) = self.rule.as_mut().filter(|rule| !rule.has_recipe) {
            rule.has_recipe = true;
            let targets = &mut self.index.targets[rule.first_target..];
            targets.iter_mut().for_each(|target| target.has_recipe = true);
        }
        self.text(&line.text(), self.rule.map_or(Owner::Other, |rule| rule.owner));

        let command = &self.source[line.range()];
        if command.contains("MAKE") || command.contains("make ") {
            for word in line.text().words() {
                if let Some((name, _)) = self.source[word.range].split_once('=') {
                    let range = TextRange::at(word.range.start(), TextSize::of(name));
                    self.add(range, UseKind::Pass, Owner::Other);
                }
            }
        }
    }

    /// Text whose words are the names of variables.
    fn names(&mut self, text: &ast::Text, kind: UseKind) {
        self.text(text, Owner::Other);
        for word in text.words().iter().filter(|word| word.literal().is_some()) {
            self.add(word.range, kind, Owner::Other);
        }
    }

    fn text(&mut self, text: &ast::Text, owner: Owner) {
        if !self.source[text.range()].contains('$') {
            return;
        }
        let parts = text.parts();
        for (position, part) in parts.iter().enumerate() {
            match (part, parts.get(position + 1)) {
                (Part::Literal(literal), _) => self.escaped_calls(literal.range, owner),
                (Part::Call(call), _) => self.call(call, owner),
                (Part::Reference(reference), Some(Part::Literal(next))) => {
                    self.reference(reference, owner, next.value.chars().next());
                }
                (Part::Reference(reference), _) => self.reference(reference, owner, None),
            }
        }
    }

    fn reference(&mut self, reference: &ast::Reference, owner: Owner, follower: Option<char>) {
        let (text, substitution) = (reference.name(), reference.substitution());
        let kind = match substitution {
            Some(_) => UseKind::Substitution,
            None if reference.is_short() => UseKind::Short,
            None => UseKind::Reference,
        };
        match text.literal() {
            Some(name) => {
                let (name, range) = (name.into(), text.range());
                self.index.uses.push(Use { name, range, kind, owner, follower });
            }
            None => self.text(&text, owner),
        }
        if let Some((from, to)) = substitution {
            self.text(&from, owner);
            self.text(&to, owner);
        }
    }

    fn call(&mut self, call: &ast::Call, owner: Owner) {
        let Some(first) = call.arguments().next() else { return };
        let kind = match call.name() {
            "call" => Some(UseKind::Call),
            "origin" | "flavor" => Some(UseKind::Test),
            "value" => Some(UseKind::Value),
            "foreach" | "let" => Some(UseKind::Bind),
            _ => None,
        };
        if let Some(kind) = kind {
            let words = first.words();
            let are_names = words.len() == 1 || kind == UseKind::Bind;
            for word in words.iter().filter(|word| are_names && word.literal().is_some()) {
                self.add(word.range, kind, owner);
            }
        }
        match call.name() {
            "eval" => self.eval(&first, owner),
            "guile" => self.index.evaluated.push(Text::unknown()),
            "call" if first.literal().is_some_and(|name| name.trim() == "eval") => {
                self.index.evaluated.extend(call.arguments().nth(1).as_ref().map(Text::new));
            }
            _ => {}
        }
        // What only goes into an error's message is not expanded in a build that works.
        let owner = if call.name() == "error" { Owner::Other } else { owner };
        call.arguments().for_each(|argument| self.text(&argument, owner));
    }

    fn eval(&mut self, argument: &ast::Text, owner: Owner) {
        let text = Text::new(argument);
        if let Some(name) = assigned_name(&text.pattern()).filter(|name| !name.contains(ANY)) {
            let tokens = argument.syntax().children_with_tokens();
            let mut words = tokens.filter(|token| token.kind() == SyntaxKind::Word);
            if let Some(word) = words.find(|it| self.source[it.text_range()].starts_with(name)) {
                let range = TextRange::at(word.text_range().start(), TextSize::of(name));
                self.add(range, UseKind::Assign, owner);
            }
        }
        self.index.evaluated.push(text);
    }

    /// Finds the calls that a template leaves for `eval` to expand.
    fn escaped_calls(&mut self, literal: TextRange, owner: Owner) {
        for (at, _) in self.source[literal].match_indices("$$") {
            let after = &self.source[literal][at + 2..];
            let (kind, rest) =
                match after.strip_prefix(['(', '{']).and_then(|it| it.split_once(' ')) {
                    Some(("call", rest)) => (UseKind::EscapedCall, rest.trim_start()),
                    Some(("foreach", rest)) => (UseKind::Bind, rest.trim_start()),
                    _ => continue,
                };
            let Some(end) = rest.find([',', ')', '}']) else { continue };
            let name = rest[..end].trim_end();
            let range = TextRange::at(literal.end() - TextSize::of(rest), TextSize::of(name));
            self.add(range, kind, owner);
        }
    }

    fn add(&mut self, range: TextRange, kind: UseKind, owner: Owner) {
        let name = self.source[range].into();
        self.index.uses.push(Use { name, range, kind, owner, follower: None });
    }
}

/// Whether a target is like `.c.o`.
fn is_suffix_rule(target: &str) -> bool {
    let is_suffix = |it: &str| (1..=3).contains(&it.len()) && it.chars().all(char::is_alphabetic);
    let suffixes = target.strip_prefix('.').and_then(|rest| rest.split_once('.'));
    suffixes.is_some_and(|(from, to)| is_suffix(from) && is_suffix(to))
}
