//! Signals.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};

/// Has a write past `ulimit -f` fail as one to a full disk does, and not end the program. Later threads inherit it.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
}

/// Turns Ctrl-C, and a request to terminate, into a clean stop. A second one ends the program at once.
pub struct Interrupt(Arc<AtomicBool>);

/// What a shell reports for a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

impl Interrupt {
    pub fn watch() -> Result<Self> {
        let flag = Arc::new(AtomicBool::new(false));
        let raised = flag.clone();
        let raise = move || {
            if raised.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED);
            }
        };
        ctrlc::set_handler(raise).context("cannot watch for Ctrl-C")?;
        Ok(Self(flag))
    }

    pub fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
