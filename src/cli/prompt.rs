//! A prompt with line editing and history.

use std::path::PathBuf;

use linkless::Error;
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use super::say;

/// Passes on each entry until Ctrl-D. An entry ends with a line that leaves no bracket open.
pub fn converse(mut answer: impl FnMut(&str) -> Result<(), Error>) -> Result<(), Error> {
    let unusable = |why| Error::Input(format!("error: cannot read from the terminal: {why}"));
    let config = Config::builder().behavior(Behavior::PreferTerm).build();
    let (mut editor, history) = (DefaultEditor::with_config(config).map_err(unusable)?, history_file());
    // The prompt works without a history file.
    let _ = history.as_ref().map(|path| editor.load_history(path));
    let mut entry = String::new();
    loop {
        match editor.readline(if entry.is_empty() { "> " } else { ". " }) {
            Ok(line) => entry.extend([line.as_str(), "\n"]),
            Err(ReadlineError::Interrupted) => entry.clear(),
            Err(ReadlineError::Eof) => return Ok(()),
            Err(other) => return Err(unusable(other)),
        }
        let count =
            |bracket| entry.lines().flat_map(|line| line.split('#').take(1)).flat_map(|it| it.matches(bracket)).count();
        if count('(') > count(')') {
            continue;
        }
        let text = std::mem::take(&mut entry);
        if !text.trim().is_empty() {
            let _ = editor.add_history_entry(text.trim_end());
            let _ = history.as_ref().map(|path| editor.append_history(path));
            match answer(&text) {
                Err(error @ Error::Output(_)) => return Err(error),
                outcome => outcome.unwrap_or_else(say),
            }
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("linkless");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}
