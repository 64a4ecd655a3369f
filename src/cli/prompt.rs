//! A prompt with line editing and history.

use std::path::PathBuf;

use linkless::Error;
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use super::status::{bad_input, say};

/// Passes on each entry until Ctrl-D. An entry ends with a line that leaves no bracket open.
pub fn converse(mut answer: impl FnMut(&str) -> Result<(), Error>) -> Result<(), Error> {
    let unusable = |why| bad_input(format!("cannot read from the terminal: {why}"));
    let config = Config::builder().behavior(Behavior::PreferTerm).build();
    let mut editor = DefaultEditor::with_config(config).map_err(unusable)?;
    // The prompt works without a history file, so what goes wrong with that is ignored.
    let history = history_file();
    if let Some(path) = &history {
        let _ = editor.load_history(path);
    }

    let mut entry = String::new();
    loop {
        match editor.readline(if entry.is_empty() { "> " } else { ". " }) {
            Ok(line) => entry.extend([line.as_str(), "\n"]),
            Err(ReadlineError::Interrupted) => entry.clear(),
            Err(ReadlineError::Eof) => return Ok(()),
            Err(other) => return Err(unusable(other)),
        }
        if has_open_bracket(&entry) {
            continue;
        }
        let text = std::mem::take(&mut entry);
        if text.trim().is_empty() {
            continue;
        }

        let _ = editor.add_history_entry(text.trim_end());
        if let Some(path) = &history {
            let _ = editor.append_history(path);
        }
        match answer(&text) {
            Ok(()) => {}
            Err(error @ Error::Output(_)) => return Err(error),
            Err(error) => say(error),
        }
    }
}

fn has_open_bracket(entry: &str) -> bool {
    let mut depth = 0i64;
    for line in entry.lines() {
        let mut in_string = false;
        let mut letters = line.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '"' => in_string = !in_string,
                '\\' if in_string => _ = letters.next(),
                _ if in_string => {}
                '#' => break,
                '(' => depth += 1,
                ')' => depth -= 1,
                _ => {}
            }
        }
    }
    depth > 0
}

fn history_file() -> Option<PathBuf> {
    let state = match std::env::var_os("XDG_STATE_HOME").map(PathBuf::from) {
        Some(path) if path.is_absolute() => path,
        _ => std::env::home_dir()?.join(".local/state"),
    };
    let folder = state.join("linkless");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
