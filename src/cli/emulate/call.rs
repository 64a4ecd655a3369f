//! The flags of dsharp, c2d and d4, read into one description of what is asked.
//!
//! A flag that only steers the other compiler's search is a hint, and is skipped. Any flag that is not listed here is
//! refused, since it may ask for another result.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use linkless::{Error, Format};

use crate::cli::running::seconds;
use crate::cli::status::bad_input;

/// What a call asks for.
pub struct Call {
    pub input: PathBuf,
    /// `None` if only the count is wanted.
    pub output: Option<PathBuf>,
    pub format: Format,
    /// Whether the circuit is smoothed before it is written.
    pub smooths: bool,
    /// A file of variables to forget.
    pub exist: Option<PathBuf>,
    pub timeout: Option<Duration>,
    /// What stands before and after the count, if that is printed.
    pub count_line: Option<[&'static str; 2]>,
}

impl Call {
    fn new(format: Format) -> Call {
        Call {
            input: PathBuf::new(),
            output: None,
            format,
            smooths: false,
            exist: None,
            timeout: None,
            count_line: None,
        }
    }

    pub fn of_dsharp(arguments: &[OsString]) -> Result<Call, Error> {
        let mut words = Words::new("dsharp", "[-Fnnf OUT] [-smoothNNF] [-t SECONDS] [-q] FILE", arguments);
        let mut call = Call::new(Format::BareNnf);
        call.count_line = Some(["# of solutions:\t\t", ""]);
        while let Some(flag) = words.next_flag() {
            match flag.as_str() {
                "-Fnnf" => call.output = Some(words.value(&flag)?.into()),
                "-smoothNNF" => call.smooths = true,
                "-q" => call.count_line = None,
                "-t" => {
                    let timeout = seconds(&words.value(&flag)?.to_string_lossy());
                    call.timeout = Some(timeout.map_err(|help| words.fault(&format!("`-t`: {help}")))?);
                }
                "-disableAllLits" | "-noPP" | "-noCA" | "-noCC" | "-noNCB" | "-noIBCP" => {}
                "-cs" => _ = words.value(&flag)?,
                _ => return Err(words.refusal(&flag)),
            }
        }
        call.input = words.only_file()?;
        Ok(call)
    }

    pub fn of_c2d(arguments: &[OsString]) -> Result<Call, Error> {
        let mut words =
            Words::new("c2d", "-in FILE [-smooth|-smooth_all] [-exist FILE] [-count] [-in_memory]", arguments);
        let mut call = Call::new(Format::BareNnf);
        let mut writes_circuit = true;
        while let Some(flag) = words.next_flag() {
            match flag.as_str() {
                "-in" => {
                    let file = words.value(&flag)?;
                    words.files.push(file);
                }
                "-smooth" | "-smooth_all" => call.smooths = true,
                "-exist" => call.exist = Some(words.value(&flag)?.into()),
                "-count" => call.count_line = Some(["Counting...", " models"]),
                "-in_memory" => writes_circuit = false,
                "-reduce" => {}
                "-dt_in" | "-dt_method" | "-dt_count" | "-cache_size" | "-nnf_block_size" => _ = words.value(&flag)?,
                _ => return Err(words.refusal(&flag)),
            }
        }
        if call.exist.is_some() && call.count_line.is_some() {
            return Err(
                words.fault("`-count` does not go with `-exist`; `linkless count --forget` counts a projection")
            );
        }

        call.input = words.only_file()?;
        if writes_circuit {
            let mut path = call.input.clone().into_os_string();
            path.push(".nnf");
            call.output = Some(path.into());
        }
        Ok(call)
    }

    pub fn of_d4(arguments: &[OsString]) -> Result<Call, Error> {
        let mut words = Words::new("d4", "FILE -mc, or FILE -dDNNF [-out=OUT] [-smooth]", arguments);
        let mut call = Call::new(Format::D4);
        call.count_line = Some(["s ", ""]);
        let mut counts = false;
        let mut compiles = false;
        while let Some(flag) = words.next_flag() {
            match flag.split_once('=') {
                Some(("-out", "")) => return Err(words.fault("`-out=` needs a file")),
                // What is no Unicode was replaced, so the file would get another name.
                Some(("-out", path)) if path.contains(char::REPLACEMENT_CHARACTER) => {
                    return Err(words.fault("the path after `-out=` must be Unicode"));
                }
                Some(("-out", path)) => call.output = Some(path.into()),
                Some(("-vh" | "-ph" | "-pv" | "-preproc" | "-precision", _)) => {}
                Some(("-cs" | "-cr" | "-optCache" | "-reduce-cache" | "-strategy-reduce-cache", _)) => {}
                _ => match flag.as_str() {
                    "-mc" => counts = true,
                    "-dDNNF" => compiles = true,
                    "-smooth" => call.format = Format::SmoothD4,
                    "-rp" | "-no-rp" | "-rpg" | "-no-rpg" | "-eqs" | "-no-eqs" => {}
                    _ => return Err(words.refusal(&flag)),
                },
            }
        }
        call.input = words.only_file()?;
        if !compiles && (!counts || call.output.is_some()) {
            return Err(words.fault("give `-dDNNF` for a circuit, or `-mc` for only the count"));
        }
        Ok(call)
    }
}

/// The arguments that are yet to be read, and the files among those that were.
struct Words<'a> {
    compiler: &'static str,
    usage: &'static str,
    rest: std::slice::Iter<'a, OsString>,
    files: Vec<&'a OsStr>,
}

impl<'a> Words<'a> {
    fn new(compiler: &'static str, usage: &'static str, arguments: &'a [OsString]) -> Words<'a> {
        Words { compiler, usage, rest: arguments.iter(), files: Vec::new() }
    }

    /// Notes the files on the way.
    fn next_flag(&mut self) -> Option<String> {
        for word in self.rest.by_ref() {
            let text = word.to_string_lossy();
            if text.starts_with('-') {
                return Some(text.into());
            }
            self.files.push(word);
        }
        None
    }

    fn value(&mut self, flag: &str) -> Result<&'a OsStr, Error> {
        let value = self.rest.next().ok_or_else(|| self.fault(&format!("`{flag}` needs a value")))?;
        Ok(value)
    }

    fn only_file(&self) -> Result<PathBuf, Error> {
        match self.files[..] {
            [file] => Ok(file.into()),
            [] => Err(self.fault("no CNF file is given")),
            [first, second, ..] => {
                Err(self.fault(&format!("two CNF files are given: {} and {}", first.display(), second.display())))
            }
        }
    }

    fn refusal(&self, flag: &str) -> Error {
        self.fault(&format!("`{flag}` is not supported, and to ignore it could change the result"))
    }

    fn fault(&self, cause: &str) -> Error {
        let Words { compiler, usage, .. } = self;
        bad_input(format_args!("linkless as {compiler}: {cause}\nusage: {compiler} {usage}"))
    }
}
