//! A client joined to one end of a loopback channel, over a made-up game with a floor at height 0.

use glam::{UVec2, Vec2, Vec3};
use temblor_console::{Console, Origin};
use temblor_files::{Files, MemoryFiles, Setup};
use temblor_game::{AnalogInput, Client};
use temblor_protocol::ServerMessage::{self, *};
use temblor_protocol::{self as protocol, Channel, ClientMessage, Delivery, EntityState, EntityUpdate, Loopback};
use temblor_protocol::{Names, Protocol, Reader, Writer};
use temblor_samples as samples;
use temblor_scene::{Frame, Pass, Shape, View};

pub const TICK: f64 = 1.0 / 72.0;
pub const BODY: u16 = 2;
pub const ROCKET: u16 = 3;
const MODELS: [&str; 3] = ["maps/floor.bsp", "progs/body.mdl", "progs/rocket.mdl"];
/// Each is filled with its own index, so that a test can tell which was drawn.
const LUMPS: &[&str] = &[
    "sbar",
    "ibar",
    "scorebar",
    "backtile",
    "face1",
    "face_p1",
    "face5",
    "face_quad",
    "num_0",
    "num_1",
    "num_5",
    "anum_0",
    "anum_5",
    "anum_minus",
    "num_colon",
    "inv_shotgun",
    "inv2_shotgun",
    "inva1_nailgun",
    "inv2_laser",
    "r_lava",
    "r_invbar1",
    "sb_key1",
    "sb_sigil2",
];

fn model(flags: i32) -> Vec<u8> {
    let mut bytes = samples::model(4, 4);
    bytes[76..80].copy_from_slice(&flags.to_le_bytes());
    bytes
}

pub fn game_files() -> MemoryFiles {
    let lump = |(index, &name)| (name, [samples::ints(&[24, 24]), vec![index; 24 * 24]].concat());
    let mut lumps: Vec<_> = (0..).zip(LUMPS).map(lump).collect();
    lumps.push(("conchars", vec![1; 128 * 128]));
    let entities = b"{\"classname\" \"worldspawn\" \"_fog\" \"0.5 1 0 0\" \"wateralpha\" \"0.25\"}\0";
    MemoryFiles::from_iter([
        ("gfx/palette.lmp", (0..=255).flat_map(|level| [level; 3]).collect()),
        ("gfx.wad", samples::wad(&lumps)),
        (MODELS[0], samples::Map { entities, ..samples::Map::default() }.bytes()),
        (MODELS[1], model(0)),
        (MODELS[2], model(1)),
        ("progs/bolt2.mdl", model(0)),
    ])
}

pub fn at(entity: u16, model: u16, origin: Vec3) -> EntityUpdate {
    let model = temblor_protocol::ModelIndex(model);
    EntityUpdate::between(entity, &EntityState::default(), &EntityState { model, origin, ..EntityState::default() })
}

pub struct Rig {
    pub client: Client,
    pub console: Console,
    pub frame: Frame,
    pub files: Files,
    pub server: Loopback,
    pub time: f64,
    /// Sent in every update.
    pub player: protocol::ClientData,
    pub entities: Vec<EntityUpdate>,
    packet: Writer,
}

impl Rig {
    /// Connected, with no level yet.
    pub fn connect(files: Files) -> Self {
        let mut console = Console::new();
        temblor_game::register(&mut console);
        let mut client = Client::new(&files, 1).unwrap();
        let (server, channel) = protocol::loopback();
        client.connect(Box::new(channel), &mut console);
        let frame = Frame::new(UVec2::new(640, 480), files.palette().unwrap());
        let player = protocol::ClientData { health: 100, view_height: 22.0, on_ground: true, ..Default::default() };
        let entities = vec![at(1, BODY, Vec3::new(0.0, 0.0, 24.0))];
        Self { client, console, frame, files, server, time: 1.0, player, entities, packet: Writer::new(Protocol::RMQ) }
    }

    pub fn playing_in(setup: Setup, deathmatch: bool) -> Self {
        let mut rig = Self::connect(Files::open(setup).unwrap());
        rig.load_level(deathmatch);
        rig
    }

    pub fn playing() -> Self {
        Self::playing_in(Setup { built_in: game_files(), ..Setup::default() }, false)
    }

    pub fn announce_level(&mut self, deathmatch: bool) {
        let mut models = Vec::new();
        let mut sounds = Vec::new();
        let models = Names::pack(MODELS, &mut models);
        let sounds = Names::pack(["ding.wav"], &mut sounds);
        let max_clients = if deathmatch { 4 } else { 1 };
        let info = protocol::ServerInfo {
            protocol: Protocol::RMQ,
            max_clients,
            deathmatch,
            level_name: b"The\nFloor",
            models,
            sounds,
        };
        self.send(&[ServerInfo(info), SetView { entity: 1 }, SignOn { stage: 1 }]);
    }

    pub fn load_level(&mut self, deathmatch: bool) {
        self.announce_level(deathmatch);
        self.send(&[SignOn { stage: 2 }]);
        self.send(&[UpdateName { player: 0, name: b"me" }, SignOn { stage: 3 }]);
        self.step(TICK);
        self.tick(&[]);
    }

    pub fn send(&mut self, messages: &[ServerMessage<'_>]) {
        self.packet.clear();
        messages.iter().for_each(|message| message.encode(&mut self.packet));
        self.server.send(Delivery::Reliable, self.packet.as_bytes(), 0.0);
    }

    pub fn send_update(&mut self) {
        self.time += TICK;
        self.packet.clear();
        let state = [Time { seconds: self.time as f32 }, ClientData(self.player)];
        state
            .into_iter()
            .chain(self.entities.iter().copied().map(Update))
            .for_each(|message| message.encode(&mut self.packet));
        self.server.send(Delivery::Unreliable, self.packet.as_bytes(), 0.0);
    }

    /// One frame of the client alone.
    pub fn step(&mut self, seconds: f64) {
        self.run("");
        self.client.look(&AnalogInput::default(), seconds, &mut self.console);
        self.client.send_move(seconds, &mut self.console);
        self.client.advance(seconds, &mut self.console).unwrap();
        self.frame.clear();
        self.client.draw(&mut self.frame, false, &mut self.console);
    }

    /// One tick of the server, with these messages after its update, and one frame.
    pub fn tick(&mut self, messages: &[ServerMessage<'_>]) {
        self.send_update();
        self.send(messages);
        self.step(TICK);
    }

    pub fn wait(&mut self, seconds: f64) {
        (0..(seconds / TICK).round() as u32).for_each(|_| self.tick(&[]));
    }

    pub fn run(&mut self, commands: &str) {
        if !commands.is_empty() {
            self.console.append_line(commands, Origin::Local);
        }
        while let Some(args) = self.console.next_command() {
            assert!(self.client.execute(&args, &mut self.console), "unknown: {}", args.text(0));
        }
    }

    /// What `pick` makes of each message that the client has sent since the last call.
    pub fn received<T>(&mut self, mut pick: impl FnMut(ClientMessage<'_>) -> Option<T>) -> Vec<T> {
        let mut packet = Vec::new();
        let mut found = Vec::new();
        while let Ok(Some(_)) = self.server.receive(&mut packet, 0.0) {
            let mut reader = Reader::new(&packet, Protocol::RMQ);
            while !reader.is_empty() {
                found.extend(pick(ClientMessage::decode(&mut reader).unwrap()));
            }
        }
        found
    }

    pub fn commands(&mut self) -> Vec<String> {
        self.received(|message| match message {
            ClientMessage::Command { text } => Some(String::from_utf8_lossy(text).trim().to_owned()),
            _ => None,
        })
    }

    pub fn moves(&mut self) -> Vec<protocol::Move> {
        self.received(|message| if let ClientMessage::Move(step) = message { Some(step) } else { None })
    }

    pub fn log(&mut self) -> String {
        self.console.drain_messages().map(|message| String::from_utf8_lossy(&message.text).into_owned()).collect()
    }

    pub fn views(&self) -> Vec<&View> {
        self.frame.passes().filter_map(|pass| if let Pass::View(view) = pass { Some(view) } else { None }).collect()
    }

    pub fn view(&self) -> &View {
        self.views()[0]
    }

    /// Each lump that is drawn, and its corner in pixels.
    pub fn pictures(&self) -> Vec<(&'static str, Vec2)> {
        let named = self.frame.draws().iter().filter_map(|draw| match (&draw.shape, &draw.picture) {
            (Shape::Patch(patch), Some(picture)) => {
                Some((LUMPS[usize::from(picture.pixels()[0][0])], patch.target.position))
            }
            _ => None,
        });
        named.collect()
    }

    pub fn shows(&self, lump: &str) -> bool {
        self.pictures().iter().any(|&(name, _)| name == lump)
    }

    pub fn texts(&self) -> Vec<String> {
        let texts = self.frame.draws().iter().map(|draw| temblor_base::text::plain(self.frame.text(draw)));
        texts.filter(|text| !text.is_empty()).collect()
    }
}
