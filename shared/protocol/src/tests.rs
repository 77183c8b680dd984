use glam::Vec3;
use temblor_base::Random;

use crate::demo::{DemoError, DemoReader, DemoWriter, Summary};
use crate::*;

fn protocols() -> impl Iterator<Item = Protocol> {
    let coords =
        [ProtocolFlags::empty(), ProtocolFlags::COORD_24_BIT, ProtocolFlags::COORD_32_BIT, ProtocolFlags::FLOAT_COORD];
    let angles = [ProtocolFlags::empty(), ProtocolFlags::SHORT_ANGLE, ProtocolFlags::FLOAT_ANGLE];
    let rmq = coords
        .into_iter()
        .flat_map(move |coord| angles.map(|angle| Protocol { flags: coord | angle, ..Protocol::RMQ }));
    [Protocol::NETQUAKE, Protocol::FITZQUAKE].into_iter().chain(rmq)
}

fn bytes_of(message: ServerMessage<'_>, protocol: Protocol) -> Vec<u8> {
    let mut out = Writer::new(protocol);
    message.encode(&mut out);
    out.as_bytes().to_vec()
}

/// Mostly small bytes, so that strings end and kinds are often known ones.
fn noise(random: &mut Random, id: u8) -> Vec<u8> {
    let byte = |_| {
        let limit = [1, 5, 80, 256][random.below(4) as usize];
        random.below(limit) as u8
    };
    std::iter::once(id).chain((0..80).map(byte)).collect()
}

/// Whatever noise decodes to, one pass settles it into a message that survives unchanged, and no part of it is enough.
macro_rules! assert_round_trips {
    ($family:ident, $ids:expr) => {{
        let mut random = Random::new(1, "noise");
        let mut seen = std::collections::BTreeSet::new();
        for (protocol, id) in
            protocols().flat_map(|protocol| (0..20).flat_map(move |_| $ids.map(move |id| (protocol, id))))
        {
            let noise = noise(&mut random, id);
            let Ok(raw) = $family::decode(&mut Reader::new(&noise, protocol)) else { continue };
            let (mut first, mut second) = (Writer::new(protocol), Writer::new(protocol));
            raw.encode(&mut first);
            if first.is_empty() {
                assert!(!protocol.is_wide(), "{raw:?} was not written");
                continue;
            }
            let mut from = Reader::new(first.as_bytes(), protocol);
            let settled = $family::decode(&mut from).unwrap();
            assert!(from.is_empty(), "{raw:?} left bytes over");
            if protocol.is_wide() && !protocol.flags.contains(ProtocolFlags::COORD_24_BIT) {
                assert_eq!(format!("{raw:?}"), format!("{settled:?}"));
            }
            settled.encode(&mut second);
            let again = $family::decode(&mut Reader::new(second.as_bytes(), protocol)).unwrap();
            assert_eq!(format!("{settled:?}"), format!("{again:?}"));
            let cut = &first.as_bytes()[..random.below(first.len() as u32) as usize];
            let mut from = Reader::new(cut, protocol);
            assert!($family::decode(&mut from).is_err() || from.is_empty());
            seen.insert(settled.name());
        }
        seen.len()
    }};
}

#[test]
fn every_message_round_trips_and_noise_is_harmless() {
    // Noise never spells a protocol's number, so `ServerInfo` has a test of its own.
    assert_eq!(assert_round_trips!(ServerMessage, (0..=255u8)), 53);
    assert_eq!(assert_round_trips!(TempEntity, (0..=90u8)), 36);
    assert_eq!(assert_round_trips!(ClientMessage, (0..=110u8)), 7);
}

#[test]
fn server_info_switches_the_protocol_in_mid_packet() {
    for protocol in protocols() {
        let mut models = Vec::new();
        let mut sounds = Vec::new();
        let models = Names::pack(["maps/a.bsp", "", "*1"], &mut models);
        let sounds = Names::pack([""; 0], &mut sounds);
        let info = ServerInfo { protocol, max_clients: 4, deathmatch: true, level_name: b"A", models, sounds };
        let messages =
            [ServerMessage::ServerInfo(info), ServerMessage::SetAngle { angles: Vec3::new(45.0, -90.0, 0.0) }];
        let mut out = Writer::new(Protocol::NETQUAKE);
        messages.iter().for_each(|message| message.encode(&mut out));
        let mut from = Reader::new(out.as_bytes(), Protocol::FITZQUAKE);
        assert_eq!(messages.map(|_| ServerMessage::decode(&mut from).unwrap()), messages);
        assert!(models.iter().eq([&b"maps/a.bsp"[..], b"?", b"*1"]));
    }
    let decode = |bytes| ServerMessage::decode(&mut Reader::new(bytes, Protocol::RMQ));
    assert_eq!(decode(b"\x0b\x1c\0\0\0"), Err(WireError::UnknownProtocol(28)));
    assert_eq!(decode(b"\x0b\x0f\0\0\0\x01\0name\0model"), Err(WireError::Truncated));
    assert!(matches!(decode(b"\x0b\x0f\0\0\0\0\0\0\0\0"), Err(WireError::OutOfRange(_))));
}

#[test]
fn updates_have_the_bytes_of_other_engines() {
    let baseline = EntityState { model: crate::ModelIndex(3), origin: Vec3::X, ..EntityState::default() };
    let state = EntityState { origin: Vec3::new(1.05, -2.0, 0.0), frame: 0x105, alpha: Alpha(128), ..baseline };
    let update = EntityUpdate { step: true, lerp_finish: Some(0.2), ..EntityUpdate::between(300, &baseline, &state) };
    let wide = [0xe5, 0xc0, 0x0b, 0x2c, 1, 5, 0xf0, 0xff, 128, 1, 51];
    assert_eq!(bytes_of(ServerMessage::Update(update), Protocol::FITZQUAKE), wide);
    assert_eq!(bytes_of(ServerMessage::Update(update), Protocol::NETQUAKE), [0xe5, 0x40, 0x2c, 1, 5, 0xf0, 0xff]);
    assert_eq!(update.apply(&baseline), EntityState { origin: Vec3::new(1.0, -2.0, 0.0), ..state });

    let mut nehahra = Writer::new(Protocol::NETQUAKE);
    nehahra.array([0x81, 0x80, 7]).f32(2.0).f32(0.5).f32(1.0);
    let expected = EntityUpdate { entity: 7, alpha: Some(Alpha(128)), ..EntityUpdate::default() };
    let mut from = Reader::new(nehahra.as_bytes(), Protocol::NETQUAKE);
    assert_eq!((ServerMessage::decode(&mut from), from.is_empty()), (Ok(ServerMessage::Update(expected)), true));
}

#[test]
fn coordinates_and_angles_keep_their_precision() {
    for protocol in protocols() {
        let mut out = Writer::new(protocol);
        out.coord(-1234.56).angle(270.3).coord(f32::NAN).string(b"cut\0\x02");
        let mut from = Reader::new(out.as_bytes(), protocol);
        assert!((from.coord().unwrap() + 1234.56).abs() <= 1.0 / 16.0);
        assert!(temblor_base::angles::shortest_turn(from.angle().unwrap(), 270.3).abs() < 0.71);
        assert_eq!((from.coord(), from.string(), from.is_empty()), (Ok(0.0), Ok(&b"cut"[..]), true));
    }
    assert!((0..=255).map(Alpha).all(|alpha| Alpha::from_field(alpha.to_field()) == alpha));
}

#[test]
fn csqc_lists_and_the_request_for_them() {
    let entities = [CsqcEntity::Update { entity: 9, payload: &[0, 0, 3] }, CsqcEntity::Remove { entity: 31999 }];
    let mut list = Writer::default();
    entities.iter().for_each(|entity| entity.encode(&mut list));
    let bytes = bytes_of(ServerMessage::CsqcEntities(CsqcEntities::new(&list)), Protocol::RMQ);
    let decoded = ServerMessage::decode(&mut Reader::new(&bytes, Protocol::RMQ));
    assert!(matches!(decoded, Ok(ServerMessage::CsqcEntities(list)) if list.iter().eq(entities)));

    assert_eq!(Extensions::from_request(Extensions::CSQC.request().as_bytes()), Some(Extensions::CSQC));
    assert_eq!(Extensions::from_grant(Extensions::all().grant().as_bytes()), Some(Extensions::all()));
    assert_eq!(Extensions::from_request(b"say temblor_extensions 3"), None);
}

#[test]
fn demos_are_written_read_and_summarised() {
    let mut storage = Vec::new();
    let protocol = Protocol::RMQ;
    let models = Names::pack(["maps/a.bsp"], &mut storage);
    let sounds = Names::default();
    let info = ServerInfo { protocol, max_clients: 1, deathmatch: false, level_name: b"Two\nlines", models, sounds };
    let mut demo = DemoWriter::new(Some(4));
    demo.packet(Vec3::Y, &bytes_of(ServerMessage::ServerInfo(info), protocol));
    for seconds in [1.5, 4.0] {
        demo.packet(Vec3::Y, &bytes_of(ServerMessage::Time { seconds }, protocol));
    }
    let file = demo.finish(Vec3::Y);
    assert_eq!(DemoReader::new(&file).unwrap().next_packet().unwrap().unwrap().view_angles, Vec3::Y);
    let text = "demo: 4 packets, 4 messages\nmusic: track 4\n\
                maps/a.bsp \"Two lines\": protocol 999, 2 frames, 2.5 seconds, 1 models, 0 sounds\n";
    assert_eq!(Summary::of(&file).unwrap().to_string(), text);
    assert_eq!(Summary::of(&file[..30]), Err(DemoError::Truncated(2)));
    assert_eq!(Summary::of(&[b'x'; 99]), Err(DemoError::NoHeader));
    for (header, track) in [("-1\n", None), (" 12\r\n", Some(12)), ("\n", None), ("99999999999\n", None)] {
        assert_eq!(DemoReader::new(header).unwrap().forced_track, track);
    }
}

#[test]
fn loopback_keeps_order_and_gives_what_came_before_the_close() {
    let (mut near, mut far) = loopback();
    let mut message = Vec::new();
    for length in (0..400).step_by(7) {
        near.send(Delivery::Reliable, &vec![length as u8; length], 0.0);
        near.send(Delivery::Unreliable, b"second", 0.0);
        assert_eq!(far.receive(&mut message, 0.0), Ok(Some(Delivery::Reliable)));
        assert_eq!(message, vec![length as u8; length]);
        assert_eq!(far.receive(&mut message, 0.0), Ok(Some(Delivery::Unreliable)));
    }
    assert_eq!(near.receive(&mut message, 0.0), Ok(None));
    near.send(Delivery::Reliable, b"bye", 0.0);
    drop(near);
    assert_eq!(far.receive(&mut message, 0.0), Ok(Some(Delivery::Reliable)));
    assert_eq!(far.receive(&mut message, 0.0), Err(Closed::HungUp));
}
