//! Takes the signatures and doc comments of a module's definitions from its text.

use std::sync::Arc;

use scam_db::Module;
use scam_expand::{Origin, expand};
use scam_ir::Binding;
use scam_link::Outline;
use scam_syntax::{Syntax, SyntaxKind, comments, tokenize};

use crate::{BuildDb, queries::cached};

#[salsa::tracked(cycle_result = |_, _, _| Arc::default())]
pub(crate) fn outline(db: &dyn BuildDb, module: Module) -> Arc<Outline> {
    if let Some(stored) = cached(db, module) {
        return stored.outline.clone();
    }
    let (text, mut outline) = (module.file(db).text(db), Outline::default());
    for definition in &expand(db, module).index.definitions {
        let (Origin::Here { name, form }, Some(global)) = (&definition.origin, definition.global())
        else {
            continue;
        };
        if !definition.top_level || definition.is_declaration {
            continue;
        }
        let is_spelled_out =
            text.get(name.start().into()..name.end().into()) == Some(&definition.name);
        let signature = match definition.binding() {
            Some(Binding::Variable { .. }) => definition.name.to_string(),
            _ if is_spelled_out => signature(&text[name.start().into()..], module.syntax(db)),
            // A macro has made the definition.
            _ => format!("({} ...)", definition.name),
        };
        let doc = text
            .is_char_boundary(form.start().into())
            .then(|| comments::above(text, form.start().into()));
        outline.push(global.name().clone(), &signature, &doc.flatten().unwrap_or_default());
    }
    Arc::new(outline)
}

/// The list that `text` starts inside of, on one line.
fn signature(text: &str, syntax: Syntax) -> String {
    let mut signature = String::from("(");
    for token in tokenize(text, syntax) {
        match token.kind {
            kind if kind.is_trivia() => {
                signature.extend((!signature.ends_with(' ')).then_some(' '))
            }
            SyntaxKind::String => signature.push_str(&token.text.replace('\n', "\\n")),
            // Parameters hold no parentheses of their own.
            _ if token.text == ")" => break,
            _ => signature.push_str(token.text),
        }
    }
    signature.truncate(signature.trim_end().len());
    signature + ")"
}
