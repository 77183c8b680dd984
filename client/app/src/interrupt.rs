//! Handles the signals that would otherwise end the program at once.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

/// Has a write past `ulimit -f` fail as one to a full disk does, and not end the program. Later threads inherit it.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
}

/// Turns Ctrl-C, and a request to terminate, into a clean stop. A later one ends the program at once.
pub struct Interrupt(Arc<OnceLock<Instant>>);

/// What a shell reports for a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
/// One request may come twice: `timeout` signals a program, and then its group.
const REPEAT_WINDOW: Duration = Duration::from_secs(1);

impl Interrupt {
    pub fn watch() -> Result<Self> {
        let first = Arc::new(OnceLock::new());
        let raised = first.clone();
        let raise = move || {
            if raised.get_or_init(Instant::now).elapsed() > REPEAT_WINDOW {
                std::process::exit(INTERRUPTED);
            }
        };
        ctrlc::set_handler(raise).context("cannot watch for Ctrl-C")?;
        Ok(Self(first))
    }

    pub fn is_raised(&self) -> bool {
        self.0.get().is_some()
    }
}
