//! Shows an error with the lines of script that caused it.

use std::io::{IsTerminal, Write, stderr};
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use crate::script::{Diagnostic, Excerpt};

pub(super) fn show(Diagnostic { error, trace }: &Diagnostic) {
    let cause = Group::with_title(Level::ERROR.primary_title(&error.message));
    let mut groups = vec![cause.elements(trace.first().map(|(excerpt, _)| snippet(excerpt)))];
    for (excerpt, note) in trace.iter().skip(1) {
        groups.push(Level::NOTE.secondary_title(note).element(snippet(excerpt)));
    }
    if let Some(hint) = &error.hint {
        groups.push(Group::with_title(Level::HELP.with_name("hint").secondary_title(hint)));
    }
    let colored = stderr().is_terminal() && color_is_allowed();
    let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
    _ = writeln!(stderr(), "{}", renderer.render(&groups));
}

pub(super) fn color_is_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
}

fn snippet(excerpt: &Excerpt) -> Snippet<'_, Annotation<'_>> {
    Snippet::source(&excerpt.text)
        .path(&excerpt.source)
        .line_start(excerpt.line)
        .annotation(AnnotationKind::Primary.span(word_at(excerpt)))
}

/// The bytes of the name or number at the excerpt's column; none if something else is there.
fn word_at(Excerpt { text, column, .. }: &Excerpt) -> Range<usize> {
    let start = text.char_indices().nth(column.saturating_sub(1)).map_or(text.len(), |(at, _)| at);
    let rest = text[start..].trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    start..text.len() - rest.len()
}
