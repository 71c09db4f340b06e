//! Reads the start of a compressed body.
//!
//! It uses miniz_oxide, which the backtrace crate needs already. flate2 would add four more crates to a service.

use miniz_oxide::inflate::core::{DecompressorOxide, decompress, inflate_flags};
use std::boxed::Box;
use std::vec;
use std::vec::Vec;

/// Up to `limit` bytes of a `deflate` body. One that is cut or corrupt gives what it can.
pub(super) fn zlib(body: &[u8], limit: usize) -> Vec<u8> {
    inflate(body, inflate_flags::TINFL_FLAG_PARSE_ZLIB_HEADER, limit)
}

/// As [`zlib`], for a `gzip` body.
pub(super) fn gzip(body: &[u8], limit: usize) -> Vec<u8> {
    inflate(after_gzip_header(body).unwrap_or_default(), 0, limit)
}

/// The header is in section 2.3 of RFC 1952.
fn after_gzip_header(body: &[u8]) -> Option<&[u8]> {
    const HAS_CHECKSUM: u8 = 2;
    const HAS_EXTRA: u8 = 4;
    const HAS_NAME: u8 = 8;
    const HAS_COMMENT: u8 = 16;

    let (&[0x1f, 0x8b, 8, flags, ..], mut rest) = body.split_first_chunk::<10>()? else {
        return None;
    };
    if flags & HAS_EXTRA != 0 {
        let (len, extra) = rest.split_first_chunk()?;
        rest = extra.get(u16::from_le_bytes(*len).into()..)?;
    }
    for text in [HAS_NAME, HAS_COMMENT] {
        if flags & text != 0 {
            rest = &rest[rest.iter().position(|&byte| byte == 0)? + 1..];
        }
    }
    rest.get(if flags & HAS_CHECKSUM != 0 { 2 } else { 0 }..)
}

fn inflate(input: &[u8], flags: u32, limit: usize) -> Vec<u8> {
    let (mut state, mut output) = (Box::<DecompressorOxide>::default(), vec![0; limit]);
    let flags = flags | inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
    let (_, _, len) = decompress(&mut state, input, &mut output, 0, flags);
    output.truncate(len);
    output
}
