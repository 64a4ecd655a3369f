//! From the bytes of a file, however it was saved, to the text that the readers see.

use std::io::{self, Read};

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::unpack::{SIGNATURE_BYTES, refuse_other_kinds, unpack};

/// How much of a file is looked at to tell UTF-16.
const SAMPLE_BYTES: usize = 256;

/// Unpacks and decodes a whole file.
pub(super) fn read(mut input: impl Read, expected_size: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut bytes)?;
    refuse_other_kinds(&bytes)?;
    bytes.try_reserve_exact(usize::try_from(expected_size).unwrap_or(usize::MAX))?;
    input.read_to_end(&mut bytes)?;
    decode(unpack(bytes)?)
}

/// Whether a text that starts so can be decoded a piece at a time, with [`narrow`]: it is not packed, nor UTF-16.
pub(super) fn is_narrow(start: &[u8]) -> bool {
    let may_be_packed_or_wide = matches!(start, [0 | 0x1f | 0xfd..=0xff, ..] | [_, 0, ..]);
    !may_be_packed_or_wide && refuse_other_kinds(start).is_ok()
}

fn decode(bytes: Vec<u8>) -> io::Result<String> {
    // With no byte order mark, the high bytes of spaces, digits and signs give UTF-16 away.
    let (sample, _) = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>();
    let is_often_zero = |side: usize| {
        let zeros = sample.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        5 * zeros > sample.len()
    };
    let unit = match bytes.as_slice() {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ if is_often_zero(1) => u16::from_le_bytes,
        _ if is_often_zero(0) => u16::from_be_bytes,
        _ => return Ok(narrow(bytes)),
    };

    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    match char::decode_utf16(pairs.iter().copied().map(unit)).collect() {
        Ok(text) if odd_byte.is_empty() => Ok(text),
        _ => Err(io::Error::other("it starts as UTF-16 but is not")),
    }
}

/// Reads as Latin-1 just the bytes that are not UTF-8, so one old comment does not change the rest of a file.
pub(super) fn narrow(bytes: Vec<u8>) -> String {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return text,
        Err(error) => error.into_bytes(),
    };
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

/// Makes texts that look the same be the same.
pub(super) fn normalise(mut text: String) -> String {
    // Files that were joined have byte order marks inside.
    const BYTE_ORDER_MARK: char = '\u{feff}';
    const NON_BREAKING_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.is_ascii() {
        return text;
    }

    if text.contains(BYTE_ORDER_MARK) {
        text = text.replace(BYTE_ORDER_MARK, "");
    }
    if text.contains(NON_BREAKING_SPACES) {
        text = text.replace(NON_BREAKING_SPACES, " ");
    }
    if is_nfc(&text) { text } else { text.nfc().collect() }
}

/// What [`normalise`] has changed between two double quotes of one line: each stretch as it was, with its new offset.
pub(super) fn changes_between_quotes(written: &str, normalised: &str) -> Vec<(usize, String)> {
    let mut changes = Vec::new();
    let mut offset = 0;
    for (old, new) in written.split('"').zip(normalised.split('"')) {
        if old != new && !new.contains('\n') {
            changes.push((offset, old.to_owned()));
        }
        offset += new.len() + 1;
    }
    changes
}
