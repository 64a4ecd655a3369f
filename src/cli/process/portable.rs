//! What the standard library alone can do of `unix.rs`, which says what each function is for.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

static UNFINISHED: [Mutex<Option<PathBuf>>; 2] = [Mutex::new(None), Mutex::new(None)];
static NO_RESULT_TEXT: Mutex<Option<String>> = Mutex::new(None);

fn replace<T>(slot: &Mutex<Option<T>>, value: Option<T>) -> Option<T> {
    std::mem::replace(&mut slot.lock().unwrap_or_else(PoisonError::into_inner), value)
}

pub fn prepare() {}

pub fn set_unfinished(which: usize, path: Option<&Path>) {
    replace(&UNFINISHED[which], path.map(PathBuf::from));
}

pub fn set_no_result_text(text: Option<&str>) {
    replace(&NO_RESULT_TEXT, text.map(String::from));
}

pub fn abandon() {
    for path in UNFINISHED.iter().filter_map(|slot| replace(slot, None)) {
        let _ = std::fs::remove_file(path);
    }
    if let Some(text) = replace(&NO_RESULT_TEXT, None) {
        let _ = io::stdout().write_all(text.as_bytes());
    }
}

pub fn own_descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}
