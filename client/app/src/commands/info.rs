use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use temblor_files::read_file;
use temblor_progs::Progs;

use crate::terminal;

/// These have a picture's extension, but no header.
const TABLES: &[(&str, &str)] =
    &[("palette.lmp", "Palette"), ("colormap.lmp", "Light table"), ("pop.lmp", "Registration mark")];

#[derive(clap::Args)]
pub struct Info {
    file: PathBuf,
    /// List the code of compiled QuakeC
    #[arg(long)]
    disassemble: bool,
}

impl Info {
    pub fn run(&self) -> Result<ExitCode> {
        let bytes = read_file(&self.file)?;
        let text = self.describe(&bytes).with_context(|| self.file.display().to_string())?;
        terminal::line(text.trim_end());
        Ok(ExitCode::SUCCESS)
    }

    fn describe(&self, bytes: &[u8]) -> Result<String> {
        let has_extension =
            |wanted: &str| self.file.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
        if self.disassemble || has_extension("dat") {
            let mut progs = Progs::parse(bytes)?;
            if let Some(lines) = super::lines_beside(&self.file)
                && let Err(cause) = progs.parse_lno(&lines)
            {
                terminal::warning(format_args!("{}: {cause}", self.file.with_extension("lno").display()));
            }
            Ok(if self.disassemble { progs.disassemble().to_string() } else { progs.summary() })
        } else if has_extension("dem") {
            Ok(temblor_protocol::demo::Summary::of(bytes)?.to_string())
        } else if let Some((_, table)) =
            TABLES.iter().find(|(name, _)| self.file.file_name().is_some_and(|found| found.eq_ignore_ascii_case(name)))
        {
            Ok(format!("{table}, {} bytes", bytes.len()))
        } else if let Some(summary) = temblor_formats::summarize(&self.file.to_string_lossy(), bytes) {
            Ok(summary?)
        } else if temblor_audio::MUSIC_EXTENSIONS.into_iter().any(has_extension) {
            Ok(temblor_audio::summarize_music(bytes)?)
        } else {
            bail!("it is not a pak, map, model, sprite, picture, sound, music, demo or progs")
        }
    }
}
