//! What asks the user for something: a menu, the command line, the editor or a question.
//!
//! Dialogs are not recorded. Only what comes of them is.

use tui_input::{Input, InputRequest};

use super::screens::moved;
use super::{Action, App, Editor, Effect, Intent, Menu, commands};
use crate::syntax::Source;
use crate::syntax::text::printable;

pub(crate) enum Dialog {
    Menu(Menu),
    Prompt(Prompt),
    Editor(Box<Editor>),
    Confirm(String, Effect),
}

#[derive(Default)]
pub(crate) struct Prompt {
    pub(crate) input: Input,
    /// What Tab found, when it could not decide.
    pub(crate) candidates: Vec<String>,
}

impl Prompt {
    pub(super) fn starting_with(text: &str) -> Self {
        Self { input: Input::new(text.to_owned()), candidates: Vec::new() }
    }
}

impl App {
    pub(super) fn answer(&mut self, intent: Intent) -> Result<(), String> {
        let Some(dialog) = self.dialog.take() else { return Ok(()) };
        let outcome = match (dialog, intent) {
            (Dialog::Editor(editor), _) => self.in_editor(editor, intent),
            (_, Intent::Dismiss) => Ok(()),
            (Dialog::Menu(menu), Intent::Edit) if menu.offers_new_term() => self.act(Action::NewTerm("ndam")),
            (Dialog::Menu(menu), Intent::Accept) => match menu.items[menu.row].action.clone() {
                Some(action) => self.act(action).inspect_err(|_| self.dialog = Some(Dialog::Menu(menu))),
                None => Ok(()),
            },
            (Dialog::Menu(mut menu), _) => {
                if let Some(row) = moved(menu.row, menu.items.len() - 1, self.geometry.page, intent) {
                    menu.move_to(row);
                }
                self.dialog = Some(Dialog::Menu(menu));
                Ok(())
            }
            (Dialog::Prompt(prompt), Intent::Accept) => self.command(prompt.input.value()),
            (Dialog::Prompt(prompt), Intent::Complete) => {
                let line = prompt.input.value().to_owned();
                self.dialog = Some(Dialog::Prompt(prompt));
                self.complete(&line);
                Ok(())
            }
            (Dialog::Confirm(_, effect), Intent::Accept) => {
                self.effects.push(effect);
                Ok(())
            }
            (dialog, _) => {
                self.dialog = Some(dialog);
                Ok(())
            }
        };
        if self.explorations.is_empty() && self.dialog.is_none() {
            self.dialog = Some(Dialog::Menu(self.term_menu()));
        }
        outcome
    }

    pub(super) fn type_in(&mut self, request: InputRequest) {
        match &mut self.dialog {
            Some(Dialog::Prompt(prompt))
                if request == InputRequest::DeletePrevChar && prompt.input.value().is_empty() =>
            {
                self.dialog = None;
            }
            Some(Dialog::Prompt(prompt)) => {
                prompt.input.handle(request);
                prompt.candidates.clear();
            }
            Some(Dialog::Editor(editor)) => editor.handle(request),
            _ => {}
        }
    }

    /// A paste is text wherever it lands, never keys. Outside a text field it starts a new term.
    pub(super) fn paste(&mut self, text: &str) -> Result<(), String> {
        let cleaned = Source::new("", text);
        let text = cleaned.text().trim_end_matches('\n');
        match &mut self.dialog {
            Some(Dialog::Prompt(prompt)) => insert(&mut prompt.input, &printable(text)),
            Some(Dialog::Editor(editor)) => editor.insert(text),
            Some(Dialog::Confirm(..)) => {}
            _ => self.write_pasted_term(text)?,
        }
        Ok(())
    }

    /// Extends the command line's argument as far as all candidates agree.
    pub(super) fn complete_with(&mut self, mut candidates: Vec<String>) {
        let Some(Dialog::Prompt(prompt)) = &mut self.dialog else { return };
        let line = prompt.input.value();
        let (head, word) = commands::split_last_word(line);
        candidates.retain(|candidate| candidate.starts_with(word));
        candidates.dedup();
        let Some(first) = candidates.first() else { return };
        let agreed = |(at, c): &(usize, char)| {
            candidates.iter().all(|other| other.starts_with(&first[..at + c.len_utf8()]))
        };
        let common =
            first.char_indices().find(|letter| !agreed(letter)).map_or(&first[..], |(at, _)| &first[..at]);
        let gap = if candidates.len() == 1 && (head.is_empty() || common == "size") { " " } else { "" };
        prompt.input = Input::new(format!("{head}{common}{gap}"));
        prompt.candidates = if candidates.len() > 1 { candidates } else { Vec::new() };
    }
}

/// Inserts at the cursor in one go, since a paste can be megabytes long.
pub(super) fn insert(input: &mut Input, text: &str) {
    let (old, cursor) = (input.value(), input.cursor());
    let (before, after) = old.split_at(old.char_indices().nth(cursor).map_or(old.len(), |(at, _)| at));
    *input = Input::new([before, text, after].concat()).with_cursor(cursor + text.chars().count());
}
