//! What pages are made of.

use std::borrow::Cow;

use temblor_base::number::parse_f32;
use temblor_console::{Console, CvarState, Cvars};

use crate::shell::Shell;

pub type Text = Cow<'static, str>;

pub struct Page {
    pub title: &'static str,
    /// This picture is shown in the title's place if the game has it.
    pub title_picture: Option<&'static str>,
    pub layout: Layout,
    pub items: Items,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Large words, cut from this picture.
    Large(&'static str),
    /// Labels beside their values.
    Settings,
    /// Names with a note at the right.
    List,
    /// Centred labels.
    Buttons,
    /// This is laid out like `Buttons`, and typing an answer's initial gives it.
    Question,
    /// Each item's label names a full-page picture.
    Pictures,
}

pub enum Items {
    Fixed(&'static [Item]),
    /// The items are made when the page opens.
    Made(fn(&PageContext<'_>) -> Vec<Item>),
}

pub struct PageContext<'a> {
    pub shell: &'a Shell,
    pub console: &'a Console,
    /// What was chosen on the page before, such as a map.
    pub subject: Option<&'a str>,
}

#[derive(Clone)]
pub struct Item {
    pub label: Text,
    pub note: Text,
    /// This is shown while the item is selected. If it is empty, the help line of the item's cvar is shown.
    pub help: Text,
    /// On a page of large words, this item is not in the page's picture but may have this one.
    pub own_picture: Option<&'static str>,
    /// The page opens with it selected.
    pub is_first_choice: bool,
    pub control: Control,
}

#[derive(Clone)]
pub enum Control {
    /// The item is dimmed, and does nothing.
    Unavailable,
    Open(&'static Page),
    /// Opens a page with this item's label as its subject.
    Choose(&'static Page),
    /// Sets a cvar to this item's label, and goes back.
    Pick(&'static str),
    /// Shows a cvar, and opens a page that picks it.
    Picker(&'static str, &'static Page),
    Back,
    /// Runs commands and closes the menu.
    Run(Text),
    /// This is like `Run`, but its commands are made from the settings as they are then.
    Submit(fn(&PageContext<'_>) -> Option<String>),
    /// Runs commands and goes back.
    Apply(&'static str),
    /// A cvar, and a label for each of its values.
    Choice(&'static str, &'static [(&'static str, &'static str)]),
    /// Shows and flips the sign of a cvar.
    Sign(&'static str),
    Slider(&'static str, SliderRange),
    Field(Field),
    /// The shirt or the trousers.
    Color(ColorSlot),
    /// The keys that run a command.
    Bind(Text),
}

#[derive(Clone, Copy)]
pub struct SliderRange {
    /// The values at the left and the right. They may fall.
    pub ends: [f32; 2],
    pub steps: f32,
}

impl SliderRange {
    pub fn fraction(self, value: f32) -> f32 {
        let fraction = (value - self.ends[0]) / (self.ends[1] - self.ends[0]);
        if fraction > 0.0 { fraction.min(1.0) } else { 0.0 }
    }

    /// Returns the value at the nearest step, rounded so that it is short enough to read.
    pub fn value(self, fraction: f32) -> f32 {
        let stepped = (fraction.clamp(0.0, 1.0) * self.steps).round() / self.steps;
        ((self.ends[0] + stepped * (self.ends[1] - self.ends[0])) * 1000.0).round() / 1000.0
    }
}

#[derive(Clone, Copy)]
pub struct Field {
    pub cvar: &'static str,
    /// Takes the text, if setting the cvar is not enough.
    pub command: Option<&'static str>,
    pub limit: usize,
    /// Enter also works the next item.
    pub submits: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ColorSlot {
    Top = 0,
    Bottom = 1,
}

/// The palette rows that a player may wear.
pub const COLOR_COUNT: u8 = 14;
pub const COLOR_CVAR: &str = "_cl_color";
pub const COLOR_COMMAND: &str = "color";

/// Returns the palette rows of the shirt and the trousers.
pub fn player_colors(cvars: &Cvars) -> [u8; 2] {
    let both = cvars.value_of(COLOR_CVAR) as u8;
    [both >> 4, both & 15].map(|row| row.min(COLOR_COUNT - 1))
}

/// Finds which of the choices a cvar holds. Numbers match by value and words by their start.
pub fn chosen(cvar: &CvarState, choices: &[(&str, &str)]) -> Option<usize> {
    choices.iter().position(|(_, value)| match value.as_bytes() {
        number @ [b'0'..=b'9', ..] => parse_f32(number) == cvar.value,
        word => cvar.text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)),
    })
}

impl Control {
    pub fn cvar(&self) -> Option<&'static str> {
        match *self {
            Self::Choice(cvar, _) | Self::Sign(cvar) | Self::Slider(cvar, _) | Self::Picker(cvar, _) => Some(cvar),
            Self::Field(field) => Some(field.cvar),
            _ => None,
        }
    }
}

impl Item {
    pub const fn new(label: &'static str, control: Control) -> Self {
        Self::explained(label, "", control)
    }

    pub const fn explained(label: &'static str, help: &'static str, control: Control) -> Self {
        let label = Cow::Borrowed(label);
        let note = Cow::Borrowed("");
        let help = Cow::Borrowed(help);
        Self { label, note, help, own_picture: None, is_first_choice: false, control }
    }

    pub fn listed(label: impl Into<Text>, note: impl Into<Text>, control: Control) -> Self {
        Self { label: label.into(), note: note.into(), ..Self::new("", control) }
    }

    pub const fn with_picture(mut self, name: &'static str) -> Self {
        self.own_picture = Some(name);
        self
    }

    pub const fn toggle(label: &'static str, cvar: &'static str) -> Self {
        Self::choice(label, cvar, &[("Off", "0"), ("On", "1")])
    }

    pub const fn choice(label: &'static str, cvar: &'static str, values: &'static [(&str, &str)]) -> Self {
        Self::new(label, Control::Choice(cvar, values))
    }

    pub const fn slider(label: &'static str, cvar: &'static str, ends: [f32; 2], step: f32) -> Self {
        Self::new(label, Control::Slider(cvar, SliderRange { ends, steps: ((ends[1] - ends[0]).abs() / step).round() }))
    }
}
