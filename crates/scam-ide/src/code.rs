//! What the compiler makes of a macro call, and of one definition.

use std::path::Path;

use scam_build::{compilation, generate_code, optimized, with_large_stack};
use scam_expand::{expand, expand_macro_at};
use scam_gen::{Gap, fill_gaps};
use scam_ir::{Binding, Expr, Name, Space};
use scam_report::{Error, Location};
use serde::Serialize;

use crate::{Analysis, references::occurrence_at};

/// One step of expanding a macro.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MacroExpansion {
    /// The call, or the use of a symbol macro.
    pub location: Location,
    /// The expansion, for people to read. An executable macro gives source text. A hygienic one gives the
    /// intermediate language, since no source text could say which binding each name means.
    pub text: String,
}

impl Analysis<'_> {
    /// Expands the innermost macro call around `offset`.
    pub fn expand_macro_at(
        &self,
        path: &Path,
        offset: usize,
    ) -> Result<Option<MacroExpansion>, Error> {
        with_large_stack(|| {
            let (module, offset) = self.analyzed_at(path, offset)?;
            let found = expand_macro_at(self.db, module, offset);
            Ok(found.map(|(range, text)| MacroExpansion {
                location: self.location(module, range),
                text,
            }))
        })
    }

    /// The Make for the global whose name is at `offset`: the top-level assignments to it in the
    /// module that defines it, after the hidden functions that they use. Those get other names in a
    /// linked program. There is none while the definition has an error.
    pub fn generated_make(&self, path: &Path, offset: usize) -> Result<Option<Vec<u8>>, Error> {
        with_large_stack(|| {
            let (db, (module, offset)) = (self.db, self.analyzed_at(path, offset)?);
            let Some(found) = occurrence_at(db, module, offset) else { return Ok(None) };
            let site = self.definition_of(found.bound)?;
            let (Some(name), Some((_, form))) = (site.make_name(db), site.place()) else {
                return Ok(None);
            };
            let mut errors = expand(db, site.module).diagnostics.iter();
            if errors.any(|it| it.code.is_error() && form.contains_range(it.span.range)) {
                return Ok(None);
            }
            let compilation = compilation(db, site.module, db.settings());
            let mut unit = optimized(db, compilation);
            unit.statements
                .retain(|it| matches!(&it.fast, Expr::Assign(it) if it.global.make_name() == name));
            unit.statements.iter_mut().for_each(|it| *it = it.fast.take().into());
            let code = generate_code(db, compilation, &unit);

            // A makefile calls the export of a library by its source name.
            let is_export = |name: &str| {
                let export = expand(db, site.module).interface.get(name);
                matches!(export, Some(Binding::Function { .. }))
            };
            let is_library = !self.library_sources(&[site.module]).is_empty();
            let stem = site.module.path(db).file_stem().unwrap_or_default().display();
            let fill = |gap, out: &mut Vec<u8>| {
                let text = match gap {
                    Gap::Module => format!("^{stem}"),
                    Gap::Hidden(index) => format!("^{stem}.{index}"),
                    Gap::HiddenOf(role, index) => {
                        format!("^{}.{}", code.globals[index].name, role.name())
                    }
                    Gap::Required(index) => {
                        code.routes[index].last().map_or("", Name::as_str).into()
                    }
                    Gap::Prefix(index) if is_library && is_export(&code.globals[index].name) => {
                        String::new()
                    }
                    Gap::Prefix(index) if code.globals[index].space == Space::Quoted => "'".into(),
                    _ => String::new(),
                };
                out.extend(text.bytes());
            };
            let mut text = Vec::new();
            for item in &code.items {
                fill_gaps(code.hidden_lines(item), fill, &mut text);
                fill_gaps(code.lines(item), fill, &mut text);
            }
            Ok(Some(text).filter(|text| !text.is_empty()))
        })
    }
}
