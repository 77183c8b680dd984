//! Checks a compressed file before the decoders see it.
//!
//! They allocate whatever size a tag or a Vorbis codebook claims, and a failed allocation cannot be caught. So tags,
//! which nothing here reads, are cut out or measured against the file, and codebooks are held to a limit.

/// The most entries, times their dimensions, in all of a file's codebooks.
const MAX_CODEBOOK_VALUES: u64 = 1 << 23;
/// These bytes of an Ogg page say which stream it belongs to.
const SERIAL_NUMBER: std::ops::Range<usize> = 14..18;

/// Returns the file without its tags, or `None` if it claims more than it holds.
pub(crate) fn sanitize(mut file: &[u8]) -> Option<Vec<u8>> {
    while let [b'I', b'D', b'3', _, _, _, rest @ ..] = file {
        let (size, rest) = rest.split_at_checked(4)?;
        file = rest.get(size.iter().fold(0, |size, &byte| size << 7 | usize::from(byte & 0x7f))..)?;
    }
    match file.first_chunk()? {
        b"OggS" => sanitize_ogg(file).map(<[u8]>::to_vec),
        b"fLaC" => sanitize_flac(file),
        b"RIFF" => check_wav(file).map(|()| file.to_vec()),
        _ => {
            let is_mp3_frame = |start: &[u8]| start[0] == 0xff && matches!(start[1] & !1, 0xfa | 0xf2 | 0xe2);
            Some(file[file.windows(2).position(is_mp3_frame)?..].to_vec())
        }
    }
}

fn take_size(bytes: &mut &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.split_off(..4)?.first_chunk()?) as usize)
}

/// Every chunk before the samples must lie in the file.
fn check_wav(file: &[u8]) -> Option<()> {
    let mut rest = file.get(12..)?;
    while rest.split_off(..4)? != b"data" {
        let size = take_size(&mut rest)?;
        rest.split_off(..size.checked_next_multiple_of(2)?)?;
    }
    Some(())
}

/// Keeps only the first block of metadata, which describes the stream.
fn sanitize_flac(file: &[u8]) -> Option<Vec<u8>> {
    const LAST_BLOCK: u8 = 0x80;
    let mut rest = &file[4..];
    let mut first = None;
    loop {
        let &[kind, high, middle, low] = rest.first_chunk()?;
        let block = rest.split_off(..4 + u32::from_be_bytes([0, high, middle, low]) as usize)?;
        let first = *first.get_or_insert(block);
        if kind & LAST_BLOCK != 0 {
            return Some([&file[..4], &[LAST_BLOCK], &first[1..], rest].concat());
        }
    }
}

/// Returns the whole pages of the file's first stream, if its headers are modest.
fn sanitize_ogg(file: &[u8]) -> Option<&[u8]> {
    let mut rest = file;
    let mut packet = Vec::new();
    while rest.get(SERIAL_NUMBER) == file.get(SERIAL_NUMBER)
        && let Some((segments, mut body, after)) = ogg_page(rest)
    {
        for &size in segments {
            packet.extend_from_slice(body.split_off(..usize::from(size))?);
            if size < u8::MAX {
                match packet.split_first_chunk() {
                    Some((b"\x03vorbis", comments)) => check_comments(comments)?,
                    Some((b"\x05vorbis", setup)) => check_codebooks(&mut Bits { bytes: setup, at: 0 })?,
                    Some((b"\x7fFLAC\x01\0" | b"OpusHea", _)) => return None,
                    _ => {}
                }
                packet.clear();
            }
        }
        rest = after;
    }
    Some(&file[..file.len() - rest.len()])
}

/// Returns a page's segment sizes, its body, and what follows it.
fn ogg_page(bytes: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    let (&count, rest) = bytes.strip_prefix(b"OggS")?.get(22..)?.split_first()?;
    let (segments, rest) = rest.split_at_checked(count.into())?;
    let (body, after) = rest.split_at_checked(segments.iter().copied().map(usize::from).sum())?;
    Some((segments, body, after))
}

fn check_comments(mut packet: &[u8]) -> Option<()> {
    let vendor_size = take_size(&mut packet)?;
    packet.split_off(..vendor_size)?;
    for _ in 0..take_size(&mut packet)? {
        let size = take_size(&mut packet)?;
        packet.split_off(..size)?;
    }
    Some(())
}

/// Vorbis packs numbers from the lowest bit up.
struct Bits<'a> {
    bytes: &'a [u8],
    at: u64,
}

impl Bits<'_> {
    fn take(&mut self, width: u32) -> Option<u64> {
        (0..width).try_fold(0, |value, place| {
            let bit = self.bytes.get((self.at / 8) as usize)? >> (self.at % 8) & 1;
            self.at += 1;
            Some(value | u64::from(bit) << place)
        })
    }
}

/// Walks the codebooks of a setup header, as section 3.2.1 of the Vorbis I specification lays them out.
fn check_codebooks(bits: &mut Bits<'_>) -> Option<()> {
    let mut values_left = MAX_CODEBOOK_VALUES;
    for _ in 0..=bits.take(8)? {
        let _sync = bits.take(24)?;
        let dimensions = bits.take(16)?;
        let entries = bits.take(24)?;
        if entries * dimensions == 0 {
            return None;
        }
        values_left = values_left.checked_sub(entries * dimensions)?;
        skip_code_lengths(bits, entries)?;
        let multiplicands = match bits.take(4)? {
            0 => continue,
            1 => (1..)
                .find(|root: &u64| (root + 1).checked_pow(dimensions as u32).is_none_or(|power| power > entries))?,
            _ => entries * dimensions,
        };
        let _minimum = bits.take(32)?;
        let _delta = bits.take(32)?;
        let width = bits.take(4)? + 1;
        let _sequence = bits.take(1)?;
        bits.at += multiplicands * width;
    }
    Some(())
}

fn skip_code_lengths(bits: &mut Bits<'_>, mut entries: u64) -> Option<()> {
    const MAX_CODE_BITS: u64 = 32;
    let ordered = bits.take(1)? == 1;
    if !ordered {
        let sparse = bits.take(1)? == 1;
        for _ in 0..entries {
            let is_used = !sparse || bits.take(1)? == 1;
            if is_used {
                bits.take(5)?;
            }
        }
        return Some(());
    }
    for _length in bits.take(5)?..MAX_CODE_BITS {
        entries = entries.checked_sub(bits.take(entries.ilog2() + 1)?)?;
        if entries == 0 {
            return Some(());
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const OGG: &[u8] = include_bytes!("../tests/tones/tone.ogg");
    const MP3: &[u8] = include_bytes!("../tests/tones/tone.mp3");

    fn after(marker: &[u8]) -> usize {
        OGG.windows(marker.len()).position(|bytes| bytes == marker).unwrap() + marker.len()
    }

    #[test]
    fn an_ogg_that_claims_gigabytes_is_refused() {
        assert_eq!(sanitize(OGG).as_deref(), Some(OGG));
        let first_comment = after(b"\x03vorbis") + 8 + usize::from(OGG[after(b"\x03vorbis")]);
        for at in [first_comment, after(b"BCV") + 1] {
            let mut file = OGG.to_vec();
            file[at..at + 4].fill(0xee);
            assert_eq!(sanitize(&file), None);
        }
    }

    #[test]
    fn tags_are_cut_out() {
        assert_eq!(sanitize(&[&b"ID3\x03\0\0\0\0\0\x02\xff\xfb\0"[..], MP3].concat()).as_deref(), Some(MP3));
        assert_eq!(sanitize(b"fLaC\0\0\0\x01a\x84\0\0\x02bbframes").unwrap(), b"fLaC\x80\0\0\x01aframes");
        assert_eq!(sanitize(b"RIFF\xff\xff\xff\xffWAVELIST\0\0\0\xf0INFOdata"), None);
    }
}
