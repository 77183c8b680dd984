use temblor_formats::Bsp;
use temblor_formats::entities::{Entities, unescape, worldspawn};
use temblor_formats::po::Translations;

use crate::refusal;
use temblor_samples::Map;

#[test]
fn entity_text_as_editors_write_it() {
    let text =
        b"// map\r\n{\r\n\"_sky\" \"a\" /* x */ \"sky\" \"b\"\r\n\"message  \" \"\xe9\" \"end\" \"}\"}{}\x1a\0junk";
    let world = worldspawn(text);
    assert_eq!(
        [world.get("message"), world.get("end"), world.get("_sky")],
        [b"\xe9", b"}", b"a"].map(|v| Some(&v[..]))
    );
    assert_eq!(world.setting("sky"), Some(&b"b"[..]));
    assert_eq!(Entities::new(text).map(|entity| entity.unwrap().pairs.len()).collect::<Vec<_>>(), [4, 0]);
}

#[test]
fn faults_in_entity_text_give_their_line() {
    let fault = |text| refusal(Entities::new(text).last().unwrap());
    assert_eq!(fault(b"{}\nlight {}"), "entity text, line 2: \"light\" stands where { should");
    assert_eq!(fault(b"{\n\n\"a\" }"), "entity text, line 3: \"a\" has no value");
    assert_eq!(fault(b"{ a b"), "entity text, line 1: \"{\" is never closed");
}

#[test]
fn backslashes_in_values() {
    assert_eq!(&*unescape(br"a\nb\\c\de\"), b"a\nb\\c\\e\\");
}

#[test]
fn an_ent_file_may_be_utf16_but_must_parse() {
    let mut bsp = Bsp::parse(&Map::default().bytes()).unwrap();
    bsp.apply_ent(b"\xff\xfe{\0}\0").unwrap();
    assert!(bsp.apply_ent(b"{").is_err() && bsp.apply_ent(b"").is_err());
    assert_eq!(bsp.entities, b"{}");
}

#[test]
fn a_catalogue_translates_whole_texts() {
    let file = "\u{feff}msgid \"\"\nmsgstr \"header\"\n#~ msgid \"old\"\r\nmsgid \"Two \"\r\n \"lines\\n\"\r\n\
                msgstr \"\\\"Zwei\\\"\\x41\\101\"\n\nmsgid \"Blank\"\nmsgstr \"\"";
    let translations = Translations::parse(file.as_bytes());
    assert_eq!(translations.get(b"Two lines\n"), Some(&b"\"Zwei\"AA"[..]));
    assert_eq!([&b""[..], b"old", b"Blank"].map(|text| translations.get(text)), [None; 3]);
}
