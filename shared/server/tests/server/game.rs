//! A server with its clients, and what they have heard.

use std::net::SocketAddr;
use std::sync::LazyLock;

use glam::Vec3;
use temblor_base::text::plain;
use temblor_console::{Args, Console, Origin};
use temblor_files::Files;
use temblor_mapper::{Draft, Shape};
use temblor_protocol::net::simulated::{Conditions, Network};
use temblor_protocol::net::{Listener, connect};
use temblor_protocol::{CsqcEntity, EntityUpdate, Extensions, Reader, ServerMessage, loopback};
use temblor_server::{Options, Server, ServerError};
use temblor_vm::{Entity, Word};

use crate::client::Client;

pub const TICK: f64 = 1.0 / 72.0;
pub const ENTER: &str = "void() PutClientInServer = { stand('0 0 25'); };";
/// Starts the source of a mod that declares only id's builtins.
pub const STOCK: &str = "#define STOCK\n";
const ADDRESS: SocketAddr = SocketAddr::V4(std::net::SocketAddrV4::new(std::net::Ipv4Addr::LOCALHOST, 26000));

/// A room from -512 to 512 each way and 256 high. East of x = 128 the floor is a step higher; in the west is a block
/// 64 high; in the north is a pool. Model `*1` is a slab in the south, and `*2` a box across the way east.
static MAP: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut draft = Draft::new();
    draft.room_of([-512, -512, 0], [512, 512, 256], "stone").start([0, 0, 24], 0);
    draft.block([128, -512, 0], [512, 512, 16], "stone").block([-320, -64, 0], [-192, 64, 64], "stone");
    draft.block([-64, 320, 0], [64, 512, 48], "*water");
    draft.brush_entity("slab", &[Shape::block([-64, -464, 0], [64, -336, 16], "stone")], &[]);
    draft.brush_entity("gate", &[Shape::block([256, -64, 16], [272, 64, 128], "stone")], &[]);
    draft.compile().unwrap().bsp
});

pub fn files(source: &str, entities: &str) -> Files {
    let (switch, source) = source.strip_prefix(STOCK).map_or(("", source), |rest| (STOCK, rest));
    let progs = temblor_qcc::compile_str(&format!("{switch}{}\n{source}", include_str!("prelude.qh"))).unwrap();
    let entities = format!("{{ classname worldspawn message \"The Room\" }} {entities}").into_bytes();
    Files::in_memory([
        ("progs.dat", progs.bytes),
        ("maps/room.bsp", MAP.clone()),
        ("maps/room.ent", entities),
        ("maps/next.bsp", MAP.clone()),
        ("localization/loc_english.txt", b"got = \"{0} got it\"".to_vec()),
    ])
}

pub fn console(settings: &str) -> Console {
    let mut console = Console::new();
    temblor_server::register(&mut console);
    console.append_line(settings, Origin::Local);
    assert_eq!(console.next_command(), None);
    console
}

pub struct Seat {
    pub client: Client,
    /// A line for each message, apart from those of every frame.
    pub heard: Vec<String>,
    /// The entities of the last frame.
    pub seen: Vec<EntityUpdate>,
    pub last_input: u32,
    pub items: u32,
}

impl Seat {
    pub fn has_heard(&self, start: &str) -> bool {
        self.heard.iter().any(|line| line.starts_with(start))
    }

    fn run_frame(&mut self, now: f64) {
        self.client.run_frame(now, |message, reader| match *message {
            ServerMessage::Time { .. } => self.seen.clear(),
            ServerMessage::Update(update) => self.seen.push(update),
            ServerMessage::Frame { last_input, .. } => self.last_input = last_input,
            ServerMessage::ClientData(status) => self.items = status.items,
            ServerMessage::CsqcEntities(list) => self.heard.extend(list.iter().map(|news| match news {
                CsqcEntity::Update { entity, payload } => format!("mirror {entity} {payload:?}"),
                CsqcEntity::Remove { entity } => format!("mirror {entity} gone"),
            })),
            _ => self.heard.push(describe(message, reader)),
        });
    }
}

/// A module's event is one short here.
fn describe(message: &ServerMessage<'_>, reader: &mut Reader<'_>) -> String {
    match *message {
        ServerMessage::Print { text } => format!("print {}", plain(text).trim()),
        ServerMessage::StuffText { text } => format!("stuff {}", plain(text).trim()),
        ServerMessage::UpdateName { player, name } => format!("name {player} {}", plain(name)),
        ServerMessage::UpdateStatString { stat, text } => format!("text {stat} {}", plain(text)),
        ServerMessage::LightStyle { style, pattern } => format!("style {style} {}", plain(pattern)),
        ServerMessage::Precache(precache) => format!("precache {} {}", precache.index, plain(precache.name)),
        ServerMessage::ServerInfo(info) => {
            let sounds: Vec<_> = info.sounds.iter().map(plain).collect();
            format!("level {} {} {sounds:?}", info.protocol.number(), plain(info.level_name))
        }
        ServerMessage::CsqcEvent => format!("event {}", reader.i16().unwrap()),
        _ => format!("{message:?}"),
    }
}

pub struct Game {
    pub server: Server,
    pub console: Console,
    pub files: Files,
    pub seats: Vec<Seat>,
    pub network: Network,
    listener: Listener,
    now: f64,
}

impl Game {
    /// For one player, who has not joined.
    pub fn new(source: &str) -> Self {
        Self::with(source, "", "", 1)
    }

    pub fn with(source: &str, entities: &str, settings: &str, max_players: usize) -> Self {
        let files = files(source, entities);
        let mut console = console(settings);
        let server =
            Server::start("room", Options { seed: 1, max_players, coverage: None }, &files, &mut console).unwrap();
        Self::around(server, files, console)
    }

    pub fn around(server: Server, files: Files, console: Console) -> Self {
        let network = Network::new(7, Conditions::default());
        Self {
            server,
            console,
            files,
            seats: Vec::new(),
            listener: Listener::new(network.socket(ADDRESS)),
            network,
            now: 0.0,
        }
    }

    /// Adds a local client, and runs until it plays.
    pub fn join(&mut self, extensions: Extensions) {
        let (ours, theirs) = loopback();
        assert!(self.server.add_client(Box::new(theirs), &mut self.console).unwrap());
        self.seat(Box::new(ours), extensions);
    }

    pub fn join_remotely(&mut self, extensions: Extensions) {
        let socket = self.network.socket(([127, 0, 0, 2 + self.seats.len() as u8], 26000).into());
        self.seat(Box::new(connect(socket, ADDRESS)), extensions);
    }

    fn seat(&mut self, channel: Box<dyn temblor_protocol::Channel>, extensions: Extensions) {
        let client = Client::new(channel, &format!("p{}", self.seats.len()), extensions);
        self.seats.push(Seat { client, heard: Vec::new(), seen: Vec::new(), last_input: 0, items: 0 });
        self.run_until(|game| !game.seats.last().unwrap().seen.is_empty());
    }

    pub fn tick(&mut self) -> Result<(), ServerError> {
        self.now += TICK;
        while let Some(channel) = self.listener.poll(&self.server.answers(&self.console.cvars), self.now) {
            self.server.add_client(Box::new(channel), &mut self.console)?;
        }
        self.server.tick(TICK, self.now, &mut self.console)?;
        self.seats.iter_mut().for_each(|seat| seat.run_frame(self.now));
        Ok(())
    }

    pub fn run(&mut self, seconds: f64) {
        (0..(seconds / TICK).ceil() as usize).for_each(|_| self.tick().unwrap());
    }

    #[track_caller]
    pub fn run_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let happened = (0..72 * 120).any(|_| {
            self.tick().unwrap();
            is_done(self)
        });
        assert!(happened, "it did not happen in two minutes");
    }

    /// Sends a player's command, and waits for the answer.
    pub fn command(&mut self, seat: usize, text: &str) {
        self.seats[seat].client.command(text);
        self.run(0.1);
    }

    pub fn execute(&mut self, line: &str) -> bool {
        self.server.execute(&Args::parse(line.as_bytes(), Origin::Local), &mut self.console).unwrap()
    }

    /// The console's lines since the last call.
    pub fn printed(&mut self) -> Vec<String> {
        let text: String = self.console.drain_messages().map(|message| plain(&message.text)).collect();
        text.lines().map(String::from).collect()
    }

    /// The first entity of that class.
    pub fn find(&self, class: &str) -> Option<Entity> {
        let vm = self.server.vm();
        vm.entities_after(Entity::WORLD)
            .find(|&entity| vm.text(entity, vm.find_field("classname").unwrap()) == class.as_bytes())
    }

    #[track_caller]
    pub fn get<T: Word>(&self, class: &str, field: &str) -> T {
        self.server.vm().get(self.find(class).unwrap(), self.server.vm().find_field(field).unwrap())
    }

    #[track_caller]
    pub fn origin(&self, class: &str) -> Vec3 {
        self.get(class, "origin")
    }

    pub fn global(&self, name: &str) -> f32 {
        self.server.vm().read(self.server.vm().find_global(name).unwrap())
    }
}
