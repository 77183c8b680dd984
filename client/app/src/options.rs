//! The `--` options that every command shares, and the error for using the command line wrongly.

use std::fmt;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use temblor_engine::Settings;

/// Ends the program with status 2.
#[derive(Debug)]
pub struct WrongUsage(String);

impl WrongUsage {
    pub fn new(why: impl fmt::Display) -> Self {
        Self(why.to_string())
    }
}

impl fmt::Display for WrongUsage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for WrongUsage {}

#[derive(Args, Clone)]
#[command(next_help_heading = "Engine options")]
pub struct Options {
    /// Where settings, saves, demos and screenshots go [default: the platform's data folder; headless, a temporary one]
    #[arg(long, global = true, value_name = "DIR")]
    pub user_dir: Option<PathBuf>,
    /// [default: gpu in a window if there is a real GPU, otherwise soft]
    #[arg(long, global = true)]
    pub renderer: Option<RendererKind>,
    /// The frame's size in pixels, such as 1920x1080
    #[arg(long, global = true, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<(u32, u32)>,
    /// Threads of the software renderer [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// Instructions that the software renderer may use; its pixels are the same either way
    #[arg(long, global = true, default_value = "auto")]
    pub simd: SimdChoice,
    /// Seeds the random numbers [default: 0 headless]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum RendererKind {
    Soft,
    Gpu,
}

impl RendererKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Soft => "soft",
            Self::Gpu => "gpu",
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SimdChoice {
    Auto,
    Scalar,
}

fn parse_size(text: &str) -> Result<(u32, u32), String> {
    let expected = || format!("expected a width and a height from 1 to {}, such as 640x480", Settings::MAX_SIDE);
    Settings::parse_size(text).ok_or_else(expected)
}
