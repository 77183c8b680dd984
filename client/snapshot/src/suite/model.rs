//! What a case says, as checked and typed data.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use temblor_engine::{Event, Key};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Renderer {
    Soft,
    Gpu,
}

/// Something that may be set apart for the two renderers.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByRenderer<T>(pub(super) [T; 2]);

impl<T: Copy> ByRenderer<T> {
    pub fn of(&self, renderer: Renderer) -> T {
        self.0[renderer as usize]
    }
}

/// Left, top, width and height. A negative left or top counts from the frame's right or bottom.
pub type Area = [i32; 4];

/// What a shot takes, and how it is compared.
#[derive(Clone, Debug, Default)]
pub struct Framing {
    pub hud_only: bool,
    pub region: Option<Area>,
    pub masks: Vec<Area>,
    pub tolerance: ByRenderer<u8>,
    pub outliers: ByRenderer<usize>,
}

#[derive(Clone, Debug)]
pub struct Shot {
    pub name: String,
    pub framing: Framing,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Vector([f64; 3]),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.fract() == 0.0 => write!(out, "{number}"),
            Self::Number(number) => write!(out, "{}", *number as f32),
            Self::Vector(vector) => write!(out, "{:?}", vector.map(|part| part as f32)),
            Self::Text(text) => write!(out, "{text:?}"),
        }
    }
}

#[derive(Clone, Debug)]
pub enum EntityName {
    Number(usize),
    /// This is the first entity of a class.
    Class(String),
}

#[derive(Clone, Debug)]
pub enum Condition {
    Text(String),
    NoText(String),
    /// Each stat has its name as it was written, its number, and its value.
    Stats(Vec<(String, u8, Value)>),
    Fields(EntityName, Vec<(String, Value)>),
}

#[derive(Clone, Debug)]
pub struct Expectation {
    pub condition: Condition,
    /// How far off a number may be.
    pub within: f64,
    /// Frames to run while the claim is false.
    pub timeout: u32,
}

#[derive(Clone, Debug)]
pub enum Action {
    Send(Vec<Event>),
    Press(Key),
    Wait(u32),
    Shot(Shot),
    Expect(Expectation),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub line: usize,
    pub action: Action,
}

/// Where a case's game begins.
#[derive(Clone, Debug, Default)]
pub enum Start {
    #[default]
    Nothing,
    Map(String),
    Demo(String),
    Save(String),
}

/// The files that a case plays with. Cases that agree on it share one build.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Game {
    pub base_dir: Option<PathBuf>,
    pub mods: Vec<PathBuf>,
    /// If there is no list, the mods' `.src` files are looked for.
    pub sources: Option<Vec<PathBuf>>,
}

#[derive(Clone, Debug)]
pub struct CvarSetting {
    pub text: String,
    pub line: usize,
    /// It is from `new_cvars`, so the game need not know it.
    pub is_new: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Case {
    pub name: String,
    pub line: usize,
    pub game: Game,
    pub start: Start,
    pub seed: u64,
    pub cvars: BTreeMap<String, CvarSetting>,
    pub sizes: Vec<(u32, u32)>,
    /// If the list is empty, the HUD's scale is left as it is.
    pub scales: Vec<f32>,
    pub renderers: Vec<Renderer>,
    pub framing: Framing,
    pub steps: Vec<Step>,
}

impl Case {
    pub fn shots(&self) -> impl Iterator<Item = &Shot> {
        self.steps.iter().filter_map(|step| if let Action::Shot(shot) = &step.action { Some(shot) } else { None })
    }
}
