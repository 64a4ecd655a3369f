//! From the bytes of a file, however it was saved, to the text that the readers see.

use std::borrow::Cow;
use std::io::{self, Read};

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The most that a compressed file may unpack to.
const MAX_UNPACKED: u64 = 4 << 30;
/// What unpacks to more than this is measured before it is kept, so that one past the limit takes little memory.
const UNMEASURED: u64 = 256 << 20;
/// The most that xz may take for its dictionary. Its highest level needs a quarter of this.
const MAX_XZ_KIB: u32 = 260 << 10;

/// Unpacks and decodes a whole file.
pub(super) fn read(mut input: impl Read, expected_size: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.by_ref().take(8).read_to_end(&mut bytes)?;
    refuse_other_kinds(&bytes)?;
    bytes.try_reserve_exact(usize::try_from(expected_size).unwrap_or(usize::MAX))?;
    input.read_to_end(&mut bytes)?;
    decode(unpack(bytes)?)
}

/// Whether a text that starts so can be decoded a piece at a time, with [`narrow`].
pub(super) fn is_narrow(start: &[u8]) -> bool {
    !matches!(start, [0 | 0x1f | 0xfd..=0xff, ..] | [_, 0, ..]) && refuse_other_kinds(start).is_ok()
}

fn refuse_other_kinds(start: &[u8]) -> io::Result<()> {
    let packer = match start {
        [b'P', b'K', 3, 4, ..] => "zip",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "bzip2",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstd",
        [b'7', b'z', 0xbc, 0xaf, ..] => "7z",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [1..=0x7f, 0, 0, 0, 1..=0x7f, 0, 0, 0, ..] => {
            return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
        }
        [0, 0, ..] | [0x7f, b'E', b'L', b'F', ..] => return Err(io::Error::other("it is not text")),
        _ => return Ok(()),
    };
    Err(io::Error::other(format!("it is packed with {packer}; unpack it first, or use gzip or xz")))
}

fn unpacker(packed: &[u8]) -> Option<Box<dyn Read + '_>> {
    match packed {
        [0x1f, 0x8b, ..] => Some(Box::new(flate2::read::MultiGzDecoder::new(packed))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            Some(Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, MAX_XZ_KIB)))
        }
        _ => None,
    }
}

fn unpack(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    let damaged = |why: io::Error| match why.kind() {
        io::ErrorKind::OutOfMemory => io::Error::other(format!("it takes too much memory to unpack ({why})")),
        _ => io::Error::other(format!("the compressed data is cut short or damaged ({why})")),
    };
    if unpacker(&bytes).is_none() {
        return Ok(bytes);
    }
    let (open, mut unpacked) = (|| unpacker(&bytes).expect("it is packed"), Vec::new());
    let mut reader = open();
    reader.by_ref().take(8).read_to_end(&mut unpacked).map_err(damaged)?;
    refuse_other_kinds(&unpacked)?;
    if reader.by_ref().take(UNMEASURED).read_to_end(&mut unpacked).map_err(damaged)? as u64 == UNMEASURED {
        let start = std::mem::take(&mut unpacked).len() as u64;
        let size = start + io::copy(&mut reader.take(MAX_UNPACKED + 1 - start), &mut io::sink()).map_err(damaged)?;
        if size > MAX_UNPACKED {
            return Err(io::Error::other("it unpacks to more than 4 GiB"));
        }
        unpacked.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX))?;
        open().read_to_end(&mut unpacked).map_err(damaged)?;
    }
    if unpacked.get(257..262) == Some(b"ustar") && unpacked[99] == 0 {
        return Err(io::Error::other("it is a tar archive; take the file out of it first"));
    }
    Ok(unpacked)
}

fn decode(bytes: Vec<u8>) -> io::Result<String> {
    // With no byte order mark, the high bytes of spaces, digits and signs give UTF-16 away.
    let start = bytes[..bytes.len().min(256)].as_chunks::<2>().0;
    let zeros = |side: usize| start.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    let unit = match bytes.as_slice() {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ if 5 * zeros(1) > start.len() => u16::from_le_bytes,
        _ if 5 * zeros(0) > start.len() => u16::from_be_bytes,
        _ => return Ok(narrow(bytes)),
    };
    let (pairs, odd) = bytes.as_chunks::<2>();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| io::Error::other("it starts as UTF-16 but is not"))
}

/// Reads as Latin-1 just the bytes that are not UTF-8, so one old comment does not change the rest of a file.
pub(super) fn narrow(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let (chunks, latin1) = (error.as_bytes().utf8_chunks(), |&byte: &u8| char::from(byte));
        chunks.flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(latin1))).collect()
    })
}

/// Makes texts that look the same be the same.
pub(super) fn normalise(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.is_ascii() {
        return text;
    }
    // Files that were joined have byte order marks inside.
    let plain = |letter| match letter {
        '\u{feff}' => None,
        '\u{a0}' | '\u{2007}' | '\u{202f}' => Some(' '),
        other => Some(other),
    };
    let is_plain = text.chars().all(|letter| plain(letter) == Some(letter));
    let text: Cow<'_, str> = if is_plain { text.into() } else { text.chars().filter_map(plain).collect() };
    if is_nfc(&text) { text.into_owned() } else { text.nfc().collect() }
}
