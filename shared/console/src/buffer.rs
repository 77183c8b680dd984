//! Text that waits to run, cut into commands at line ends and at semicolons outside quotes and comments.

use std::collections::VecDeque;

/// Far above any real config; it stops an alias that grows a little every frame.
pub(crate) const MAX_WAITING_BYTES: usize = 16 << 20;

/// Who wrote a command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The player, a config file or a mod on this machine.
    #[default]
    Local,
    /// A remote server or a demo. It may not write files, and its changes to settings last only while connected.
    Restricted,
}

#[derive(Debug)]
struct Chunk {
    text: Vec<u8>,
    read: usize,
    origin: Origin,
}

#[derive(Debug, Default)]
pub(crate) struct Buffer {
    chunks: VecDeque<Chunk>,
    bytes: usize,
}

impl Buffer {
    pub fn waiting_bytes(&self) -> usize {
        self.bytes
    }

    /// QuakeC builds one command from several calls, so text joins the unfinished line before it.
    pub fn append(&mut self, text: &[u8], origin: Origin) {
        self.bytes += text.len();
        match self.chunks.back_mut() {
            Some(last) if last.origin == origin && !last.text.ends_with(b"\n") => last.text.extend_from_slice(text),
            _ => self.chunks.push_back(Chunk { text: text.to_vec(), read: 0, origin }),
        }
    }

    pub fn insert(&mut self, text: &[u8], origin: Origin) {
        self.bytes += text.len() + 1;
        self.chunks.push_front(Chunk { text: [text, b"\n"].concat(), read: 0, origin });
    }

    pub fn discard(&mut self, origin: Origin) {
        self.chunks.retain(|chunk| chunk.origin != origin);
        self.bytes = self.chunks.iter().map(|chunk| chunk.text.len() - chunk.read).sum();
    }

    pub fn next_line(&mut self) -> Option<(&[u8], Origin)> {
        while self.chunks.pop_front_if(|chunk| chunk.read == chunk.text.len()).is_some() {}
        let chunk = self.chunks.front_mut()?;
        let rest = &chunk.text[chunk.read..];
        let length = command_length(rest);
        let used = rest.len().min(length + 1);
        chunk.read += used;
        self.bytes -= used;
        Some((&rest[..length], chunk.origin))
    }
}

fn command_length(text: &[u8]) -> usize {
    let (mut quoted, mut comment) = (false, false);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'\n' | b'\r' => return at,
            b';' if !quoted && !comment => return at,
            b'"' => quoted = !quoted,
            b'/' if !quoted && text.get(at + 1) == Some(&b'/') => comment = true,
            _ => {}
        }
    }
    text.len()
}
