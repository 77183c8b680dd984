use temblor_formats::image::encode_png;
use temblor_formats::{Image, Palette, Picture, Wad, pak};

use crate::refusal;
use temblor_samples::{ints, pcx, tga, wad};

#[test]
fn a_wad_finds_pictures_in_any_case() {
    let glyphs = [0, 9].repeat(128 * 64);
    let wad = Wad::parse(&wad(&[("NUM_0", [ints(&[2, 1]), vec![0, 255]].concat()), ("CONCHARS", glyphs)])).unwrap();
    assert_eq!(wad.picture("Num_0"), Ok(Some(Picture { width: 2, height: 1, pixels: vec![0, 255] })));
    assert_eq!(wad.picture("conchars").unwrap().unwrap().pixels[..2], [255, 9]);
    assert_eq!(wad.picture("absent"), Ok(None));
}

#[test]
fn pictures_trust_no_size() {
    assert_eq!(refusal(Picture::parse(&ints(&[4, 4, 0]))), "the file ends inside its pixels");
    assert_eq!(refusal(Picture::parse(&ints(&[-4, 4]))), "its size is -4x4");
    assert_eq!(Picture::parse(&ints(&[0, 4])), Ok(Picture::blank()));
    assert!(refusal(Picture::parse(&ints(&[i32::MAX, i32::MAX]))).starts_with("too large"));
    assert!(refusal(Image::decode(&tga(10, [16000, 16000], 32, 8, &[]))).starts_with("too large"));
}

#[test]
fn fullbrights_come_from_the_colormap() {
    let mut palette = Palette::parse(&(0..=255).flat_map(|grey| [grey; 3]).collect::<Vec<u8>>()).unwrap();
    let fullbrights = |palette: &Palette| (0..256).filter(|&index| palette.fullbright[index]).collect::<Vec<_>>();
    assert_eq!(fullbrights(&palette), (224..256).collect::<Vec<_>>());
    let row = |level| (0..=255).map(move |index| if [0, 7, 250].contains(&index) { index } else { level });
    palette.apply_colormap(&[0; 256]);
    assert_eq!(fullbrights(&palette).len(), 32);
    palette.apply_colormap(&(0..64).flat_map(row).collect::<Vec<u8>>());
    assert_eq!(fullbrights(&palette), [7, 250]);
}

#[test]
fn png_round_trips() {
    let image = Image { width: 1, height: 2, pixels: vec![[1, 2, 3, 4], [5, 6, 7, 8]] };
    assert_eq!(Image::decode(&image.to_png().unwrap()), Ok(image));
    assert_eq!(Image::decode(&encode_png(1, 1, [[9, 8, 7]]).unwrap()).unwrap().pixels, [[9, 8, 7, 255]]);
    assert!(encode_png(2, 2, [[0; 3]]).is_err());
}

#[test]
fn jpeg_decodes() {
    let mut file = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut file, 100);
    encoder.encode(&[90; 192], 8, 8, image::ExtendedColorType::Rgb8).unwrap();
    assert_eq!(Image::decode(&file).unwrap().pixels, [[90, 90, 90, 255]; 64]);
}

#[test]
fn tga_in_either_direction_and_with_undeclared_alpha() {
    let pixels = |file: Vec<u8>| Image::decode(&file).unwrap().pixels;
    assert_eq!(pixels(tga(2, [1, 2], 24, 0, &[1, 2, 3, 4, 5, 6])), [[6, 5, 4, 255], [3, 2, 1, 255]]);
    assert_eq!(pixels(tga(2, [1, 2], 24, 0x20, &[1, 2, 3, 4, 5, 6])), [[3, 2, 1, 255], [6, 5, 4, 255]]);
    for alpha_bits in [0, 8] {
        assert_eq!(pixels(tga(10, [2, 1], 32, alpha_bits, &[0x81, 1, 2, 3, 4])), [[3, 2, 1, 4]; 2]);
        assert_eq!(pixels(tga(2, [1, 1], 24, alpha_bits, &[1, 2, 3])), [[3, 2, 1, 255]]);
    }
}

#[test]
fn a_pak_round_trips() {
    let archive = pak::write(&[("a.txt", b"one"), ("gfx/b.lmp", b"")]).unwrap();
    let entries: Vec<_> = pak::parse(&archive).unwrap().into_iter().map(|entry| (entry.name, entry.bytes)).collect();
    assert_eq!(entries, [("a.txt".into(), 12..15), ("gfx/b.lmp".into(), 15..15)]);
    assert_eq!(refusal(pak::parse(&archive[..100])), "the file ends inside its directory");
}

#[test]
fn a_wad_that_is_cut_short_keeps_its_whole_entries() {
    let mut bytes = wad(&[("one", vec![1]), ("two", vec![2])]);
    bytes.pop();
    let wad = Wad::parse(&bytes).unwrap();
    assert_eq!((wad.names().collect::<Vec<_>>(), wad.warnings.len()), (vec!["one"], 1));
}

#[test]
fn tga_of_every_kind_however_sloppy() {
    let pixels = |file: Vec<u8>| Image::decode(&file).unwrap().pixels;
    let white = [255; 4];
    let black = [0, 0, 0, 255];
    assert_eq!(pixels(tga(2, [2, 1], 16, 1, &[0xff, 0x7f, 0, 0x7c])), [white, [255, 0, 0, 255]]);
    assert_eq!(pixels(tga(3, [1, 1], 8, 8, &[7])), [[7, 7, 7, 255]]);
    assert_eq!(pixels(tga(11, [1, 1], 16, 0, &[0, 7, 9])), [[7, 7, 7, 9]]);
    // One run crosses a row and the end, one file is cut short, and one claims to run from right to left.
    assert_eq!(pixels(tga(10, [1, 2], 24, 0, &[0xff, 255, 255, 255])), [white; 2]);
    assert_eq!(pixels(tga(2, [3, 1], 24, 0, &[255; 4])), [white, black, black]);
    assert_eq!(pixels(tga(2, [2, 1], 24, 0x10, &[255, 255, 255, 0, 0, 0])), [white, black]);

    let mut mapped = tga(1, [3, 1], 8, 0, b"id\x01\x02\x03\x04\x05\x06\x01\x00\x09");
    mapped[..8].copy_from_slice(&[2, 1, 1, 0, 0, 2, 0, 24]);
    assert_eq!(pixels(mapped), [[6, 5, 4, 255], [3, 2, 1, 255], [3, 2, 1, 255]]);
    assert_eq!(refusal(Image::decode(&tga(10, [8000, 8000], 8, 0, &[0xff, 1]))), "the file ends inside its pixels");
    assert_eq!(refusal(Image::decode(&tga(2, [1, 1], 7, 0, &[0]))), "its pixels have 7 bits");
}

#[test]
fn pcx_with_padding_and_without_its_palette_mark() {
    let mut file = pcx([3, 2], &[0xc2, 1, 2, 0, 0xc4, 3]);
    let wanted = [1, 1, 2, 3, 3, 3].map(|grey| [grey, grey, grey, 255]);
    assert_eq!(Image::decode(&file).unwrap().pixels, wanted);
    file.remove(file.len() - 769);
    assert_eq!(Image::decode(&file).unwrap().pixels, wanted);
    assert_eq!(refusal(Image::decode(&pcx([8000, 8000], &[]))), "the file ends inside its pixels");
}

#[test]
fn png_with_wrong_checksums_and_no_end() {
    let image = Image { width: 1, height: 1, pixels: vec![[1, 2, 3, 4]] };
    let mut file = image.to_png().unwrap();
    let length = file.len();
    for checksum in [29, length - 13, length - 17] {
        file[checksum] ^= 0xff;
    }
    assert_eq!(Image::decode(&file), Ok(image.clone()));
    assert_eq!(Image::decode(&file[..length - 4]), Ok(image));
}

#[test]
fn a_picture_is_halved_until_it_fits() {
    let mut image = Image { width: 5, height: 1, pixels: [0, 100, 50, 50, 9].map(|level| [level; 4]).into() };
    image.shrink_to(2);
    assert_eq!(image, Image { width: 2, height: 1, pixels: vec![[50; 4]; 2] });
}
