//! Targets that Make always takes for out of date, and whose recipes are empty unless they are.

use scam_engine::TargetScope;

use super::automatic::{automatic_variables, list};
use super::{Mode, Resolver, Staleness};
use crate::error::Result;
use crate::rules::{FileId, Role, Time};

impl Resolver<'_> {
    /// Whether `id` is the phony prerequisite that such targets have.
    pub(super) fn is_deciding_mark(&self, id: FileId) -> bool {
        self.deciding_mark() == Some(id)
    }

    pub(super) fn decides_for_itself(&self, id: FileId) -> bool {
        let mut prerequisites = self.rules.files.prerequisites(id);
        self.deciding_mark().is_some_and(|mark| prerequisites.any(|it| it.file == mark))
    }

    /// Expands the recipe of `id`, whose time is `time`, and gives why it would be remade. That is
    /// `cause` if the times have given one, and otherwise the mark.
    pub(super) fn ask_recipe(
        &mut self,
        id: FileId,
        scope: TargetScope,
        time: Time,
        cause: Option<Staleness>,
    ) -> Result<Option<Staleness>> {
        let (files, file) = (&self.rules.files, &self.rules.files[id]);
        let Some(recipe) = file.recipe.clone() else { return Ok(cause) };
        let is_newer = |other: &FileId| {
            time == Time::Missing
                || files[*other].time.is_some_and(|own| own == Time::Missing || own > time)
        };
        let normal = files.prerequisites(id).filter(|it| it.role == Role::Normal);
        let newer = list(files, normal.map(|it| files.current(it.file)).filter(is_newer));
        let mut automatic = automatic_variables(&self.rules, file, None);
        if let Some((_, value)) = automatic.iter_mut().find(|(name, _)| *name == b'?') {
            *value = newer;
        }
        let name = file.name.clone();
        let text = self.on_behalf(scope, &automatic, |resolver| {
            let mut text = Vec::new();
            for line in &recipe.lines {
                text.extend(resolver.expand_line(
                    &name,
                    &line.text,
                    recipe.place_of(line).as_ref(),
                )?);
            }
            Ok(text)
        })?;
        let cause = cause.or(self.deciding_mark().map(Staleness::Remade));
        Ok(cause.filter(|_| !text.trim_ascii().is_empty()))
    }

    fn deciding_mark(&self) -> Option<FileId> {
        match self.mode {
            Mode::ByTime { deciding } => self.rules.files.find(deciding?),
            Mode::Everything(_) => None,
        }
    }
}
