//! Files that are packed with gzip or xz, and those whose first bytes show that they hold no text for us.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

/// So many bytes at the start of a file tell its kind.
pub(super) const SIGNATURE_BYTES: u64 = 8;
/// The most that a compressed file may unpack to.
const MAX_UNPACKED: u64 = 4 << 30;
/// What unpacks to more than this is measured before it is kept, so that one past the limit takes little memory.
const UNMEASURED: u64 = 256 << 20;
/// The most that xz may take for its dictionary. Its highest level needs a quarter of this.
const MAX_XZ_KIB: u32 = 260 << 10;

pub(super) fn refuse_other_kinds(start: &[u8]) -> io::Result<()> {
    let packer = match start {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => "zip",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] | [b'B', b'Z', b'h', _, 0x17, b'r', ..] => "bzip2",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstd",
        [b'7', b'z', 0xbc, 0xaf, ..] => "7z",
        [b'R', b'a', b'r', b'!', 0x1a, ..] => "rar",
        [0x04, 0x22, 0x4d, 0x18, ..] => "lz4",
        [b'L', b'Z', b'I', b'P', 1, ..] => "lzip",
        [0x5d, 0, 0, ..] => "lzma",
        [0x1f, 0x9d, ..] => "compress",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [1..=0x7f, 0, 0, 0, 1..=0x7f, 0, 0, 0, ..] => {
            return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
        }
        [b'%', b'P', b'D', b'F', b'-', ..] => return Err(io::Error::other("it is PDF, and not text")),
        [0, 0, ..] | [0x7f, b'E', b'L', b'F', ..] | [0x89, b'P', b'N', b'G', ..] => {
            return Err(io::Error::other("it is not text"));
        }
        _ => return Ok(()),
    };
    Err(io::Error::other(format!("it is packed with {packer}; unpack it first, or use gzip or xz")))
}

/// The content of a file, which may or may not be packed.
pub(super) fn unpack(mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    if unpacker(&bytes).is_some() {
        bytes = unpack_once(&bytes)?;
        if unpacker(&bytes).is_some() {
            return Err(io::Error::other("it is packed twice; unpack it once first"));
        }
    }
    // The name of the first member fills a field of 100 bytes, which ends in zeros.
    if bytes.get(257..262) == Some(b"ustar") && bytes[99] == 0 {
        return Err(io::Error::other("it is a tar archive; take the file out of it first"));
    }
    Ok(bytes)
}

fn unpack_once(packed: &[u8]) -> io::Result<Vec<u8>> {
    let open = || unpacker(packed).expect("it is packed");
    let mut reader = open();
    let mut unpacked = Vec::new();
    reader.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut unpacked).map_err(damaged)?;
    refuse_other_kinds(&unpacked)?;
    let read = reader.by_ref().take(UNMEASURED).read_to_end(&mut unpacked).map_err(damaged)?;
    if (read as u64) < UNMEASURED {
        return Ok(unpacked);
    }

    // It is large. Measure the rest, and then start again.
    let mut size = std::mem::take(&mut unpacked).len() as u64;
    size += io::copy(&mut reader.take(MAX_UNPACKED + 1 - size), &mut io::sink()).map_err(damaged)?;
    if size > MAX_UNPACKED {
        return Err(io::Error::other("it unpacks to more than 4 GiB"));
    }
    unpacked.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX))?;
    open().read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(unpacked)
}

pub(super) fn damaged(why: io::Error) -> io::Error {
    match why.kind() {
        io::ErrorKind::OutOfMemory => io::Error::other(format!("it takes too much memory to unpack ({why})")),
        _ => io::Error::other(format!("the compressed data is cut short or damaged ({why})")),
    }
}

fn unpacker(packed: &[u8]) -> Option<Box<dyn Read + '_>> {
    unpacker_for(packed, packed).ok()
}

/// What unpacks an input with this start. If it is not packed, it is given back.
pub(super) fn unpacker_for<'a, R: BufRead + 'a>(start: &[u8], input: R) -> Result<Box<dyn Read + 'a>, R> {
    match start {
        [0x1f, 0x8b, ..] => Ok(Box::new(GzipMembers(Some(GzDecoder::new(input))))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            Ok(Box::new(lzma_rust2::XzReader::new_mem_limit(input, true, MAX_XZ_KIB)))
        }
        _ => Err(input),
    }
}

/// Reads one gzip stream after another. As gzip does, it passes over the zeros that pad a file to a whole block.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}

/// False if nothing comes after them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let available = input.fill_buf()?;
        let zeros = available.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!available.is_empty());
        }
        input.consume(zeros);
    }
}
