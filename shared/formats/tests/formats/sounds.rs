use temblor_formats::Wav;
use temblor_formats::wav::encode_stereo;

use crate::refusal;
use temblor_samples::{chunk, cue, floats, format_chunk, ints, mark, shorts, wav};

/// The length and loop start of nine 8-bit samples followed by `tail`.
fn shape(tail: &[Vec<u8>]) -> (usize, Option<usize>) {
    let wav = Wav::parse(&wav(&[format_chunk(1, 1, 11025, 8), chunk(b"data", &[128; 9]), tail.concat()])).unwrap();
    (wav.samples.len(), wav.loop_start)
}

#[test]
fn every_encoding_gives_the_same_samples() {
    let extensible = [&format_chunk(0xfffe, 1, 64000, 24)[8..], &[0; 8], &shorts(&[1]), &[0; 14]].concat();
    for (format, data) in [
        (format_chunk(1, 1, 64000, 8), vec![192, 0]),
        (format_chunk(1, 1, 64000, 16), shorts(&[16384, -32768])),
        (format_chunk(1, 2, 64000, 16), shorts(&[32767, 1, -32768, -32768])),
        (chunk(b"fmt ", &extensible), vec![9, 0, 0x40, 0, 0, 0x80]),
        (format_chunk(1, 1, 64000, 32), ints(&[1 << 30, i32::MIN])),
        (format_chunk(3, 1, 64000, 32), floats(&[0.5, -7.0])),
    ] {
        let wav = Wav::parse(&wav(&[format, chunk(b"data", &data)])).unwrap();
        assert_eq!((wav.rate, wav.samples), (64000, vec![16384, -32768]));
    }
}

#[test]
fn cue_and_mark_set_the_loop() {
    assert_eq!(shape(&[]), (9, None));
    assert_eq!(shape(&[cue(2)]), (9, Some(2)));
    assert_eq!(shape(&[cue(2), mark(3)]), (5, Some(2)));
    assert_eq!(shape(&[mark(3), cue(2)]), (9, Some(2)));
    assert_eq!(shape(&[cue(2), mark(-1)]), (9, Some(2)));
    assert_eq!(shape(&[cue(9), mark(3)]), (9, None));
}

#[test]
fn odd_chunks_do_no_harm() {
    assert_eq!(shape(&[chunk(b"junk", &[]), cue(1), chunk(b"LIST", b"adtl")]), (9, Some(1)));
    assert_eq!(shape(&[b"junk\x01\0\0\0x".to_vec(), cue(1), b"LIST\xff\xff\xff\xffad".to_vec()]), (9, Some(1)));
    assert_eq!(shape(&[chunk(b"cue ", &ints(&[0]))]), (9, None));
    let cut_short = wav(&[format_chunk(1, 1, 8000, 16), b"data\xff\xff\xff\x7f\x01\0\x02".to_vec()]);
    assert_eq!(Wav::parse(&cut_short).unwrap().samples, [1]);
}

#[test]
fn what_cannot_play_says_why() {
    let with = |format| refusal(Wav::parse(&wav(&[format, chunk(b"data", &[0; 4])])));
    assert_eq!(with(format_chunk(1, 0, 0, 8)), "it claims 0 channels at 0 Hz");
    assert_eq!(with(format_chunk(2, 1, 8000, 4)), "not uncompressed sound of 8, 16, 24 or 32 bits");
    assert_eq!(with(vec![]), "it lacks a format or data chunk");
}

#[test]
fn a_recording_is_plain_stereo() {
    let format = [shorts(&[1, 2]), ints(&[8000, 32000]), shorts(&[4, 16])].concat();
    let body = [b"WAVE".to_vec(), chunk(b"fmt ", &format), chunk(b"data", &shorts(&[16384, 32767]))].concat();
    assert_eq!(encode_stereo(8000, &[[0.5, 2.0]]), Ok(chunk(b"RIFF", &body)));
}
