//! Chooses the functions to translate, and says why each of the others stays in Make.

use rustc_hash::FxHashSet;
use scam_make_syntax::{
    Builtin,
    ast::{self, Operator, Statement},
};

use crate::{
    Left, Role, UnknownName,
    expr::{self, Expr},
    names,
    reach::{Reach, Uses},
    variables::{Action, Definition, Variables},
};

/// Both lists are in the order of the makefiles.
pub(crate) fn select<'a>(
    variables: &'a Variables<'_>,
    reach: &Reach<'_>,
    names: &[String],
) -> Result<(Vec<&'a Definition>, Vec<Left>), UnknownName> {
    let is_offered = |it: &&Definition| variables.makefiles[it.file].role != Role::Context;
    if let Some(name) = names.iter().find(|name| !variables.named(name).any(|it| is_offered(&it))) {
        return Err(UnknownName(name.clone()));
    }
    let named: FxHashSet<&str> = names.iter().map(String::as_str).collect();
    let wanted = with_all_that_they_use(variables, &named);
    let (mut chosen, mut left, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for definition in variables.definitions.iter().filter(is_offered) {
        let name = definition.name.as_str();
        let is_named = named.contains(name);
        let is_wanted = (named.is_empty() || wanted.contains(name)) && definition.is_function();
        if !(is_named || is_wanted) || !seen.insert(name) {
            continue;
        }
        let is_template = !is_named && is_template(variables, definition);
        let reason = match is_template {
            true => Some("it is a template of rules; name it to have it translated".to_owned()),
            false => reason_to_stay(variables, reach, definition),
        };
        let Some(reason) = reason else {
            chosen.push(definition);
            continue;
        };
        let file = definition.file;
        let line = variables.makefiles[file].line(definition.node.range().start());
        left.push(Left { name: name.to_owned(), file, line, reason, is_template });
    }
    Ok((chosen, left))
}

fn with_all_that_they_use<'a>(
    variables: &'a Variables<'_>,
    names: &FxHashSet<&'a str>,
) -> FxHashSet<&'a str> {
    let mut found = FxHashSet::default();
    let mut pending: Vec<&str> = names.iter().copied().collect();
    while let Some(name) = pending.pop() {
        if found.insert(name) {
            let definitions = variables.named(name).filter(|it| it.is_recursive());
            pending.extend(definitions.flat_map(|it| Uses::of(&it.value).variables));
        }
    }
    found
}

fn reason_to_stay(
    variables: &Variables<'_>,
    reach: &Reach<'_>,
    definition: &Definition,
) -> Option<String> {
    how_it_is_defined(variables, definition)
        .map(str::to_owned)
        .or_else(|| what_else_is_done_to_it(variables, definition))
        .or_else(|| {
            fault_of_name(definition).map(|it| format!("its name cannot be exported: {it}"))
        })
        .or_else(|| expr::obstacle(&definition.node))
        .or_else(|| loop_obstacle(reach, &definition.value))
}

fn loop_obstacle(reach: &Reach<'_>, expr: &Expr) -> Option<String> {
    match expr {
        Expr::Builtin("foreach", _) => {
            Some("the variable of its `foreach` is computed, or has no plain name".to_owned())
        }
        Expr::Loop(each) if !names::can_be_bound(&each.variable) && reach.is_observed(each) => {
            let name = &each.variable;
            Some(format!("other text may read its loop variable `{name}`, which SCAM cannot bind"))
        }
        _ => expr.children().into_iter().find_map(|child| loop_obstacle(reach, child)),
    }
}

fn how_it_is_defined(variables: &Variables<'_>, definition: &Definition) -> Option<&'static str> {
    let modifiers = definition.node.modifiers();
    Some(match definition.node.operator() {
        _ if variables.makefiles[definition.file].role == Role::Conditional => {
            "its file is not always included; choose it with --from"
        }
        _ if definition.is_conditional => "its definition is conditional",
        _ if definition.node.target().is_some() => "it is defined for a target",
        Operator::Conditional => "its definition is conditional, with `?=`",
        Operator::Append => "it is appended to",
        Operator::Simple | Operator::Escaped | Operator::Shell => {
            "it is not a function: Make expands it once, where it is defined"
        }
        _ if modifiers.overriding => "it is defined with `override`",
        _ if modifiers.private => "it is defined with `private`",
        _ if modifiers.export => "it is exported to commands",
        Operator::Recursive => return None,
    })
}

fn what_else_is_done_to_it(variables: &Variables<'_>, definition: &Definition) -> Option<String> {
    if let Some(other) = variables.named(&definition.name).find(|it| it.node != definition.node) {
        let what = match other.node.operator() {
            Operator::Append => "appended to",
            _ if other.node.target().is_some() => "overridden for a target",
            _ => "also defined",
        };
        return Some(format!(
            "it is {what} at {}",
            variables.place(other.file, other.node.range().start())
        ));
    }
    variables.mentions(&definition.name).iter().find_map(|mention| {
        let what = match mention.action {
            Action::Undefine => "it is undefined",
            Action::Export => "it is exported to commands",
            Action::ReadText => "its text is read by `value`",
            Action::AssignByEval => "it is assigned by `eval`",
            Action::Bind | Action::Evaluate | Action::Expand => return None,
        };
        Some(format!("{what} at {}", variables.place(mention.file, mention.offset)))
    })
}

fn fault_of_name(definition: &Definition) -> Option<&'static str> {
    let name = definition.name.as_str();
    if definition.node.name().literal().is_none() {
        Some("it is computed")
    } else if Builtin::named(name).is_some() {
        Some("Make has a function of that name")
    } else if scam_link::is_special_to_make(name) {
        Some("Make expands that variable by itself")
    } else if !names::is_symbol(name) {
        Some("it is not a symbol in SCAM")
    } else {
        names::is_essential(name).then_some("SCAM has its own use for it")
    }
}

/// Whether the value, read as a makefile, has a rule. Messages and commands have colons too, so there
/// must be some other sign of it.
fn is_template(variables: &Variables<'_>, definition: &Definition) -> bool {
    let text = definition.node.value().logical();
    let is_evaluated = variables.has(&definition.name, Action::Evaluate);
    if !text.contains(':') || !(is_evaluated || text.contains(['\n', ';'])) {
        return false;
    }
    let parse = scam_make_syntax::parse(&text.replace("$$", "$"));
    ast::descendants(&parse.syntax()).any(|statement| {
        let (targets, has_recipe) = match statement {
            Statement::Rule(rule) => (rule.targets(), !rule.recipe().is_empty()),
            Statement::TargetAssignment(assignment) => (assignment.targets(), false),
            _ => return false,
        };
        let words = targets.words();
        let is_like_a_target = |word: &ast::Word| match word.literal() {
            Some(name) => name.starts_with(['.', '%']) || has_recipe && words.len() == 1,
            None => true,
        };
        let is_quoted = targets.parts().iter().any(
            |part| matches!(part, ast::Part::Literal(it) if it.value.contains(['"', '\'', '`'])),
        );
        let has_lines = has_recipe || text.contains('\n');
        !is_quoted && (is_evaluated || has_lines && words.iter().all(is_like_a_target))
    })
}
