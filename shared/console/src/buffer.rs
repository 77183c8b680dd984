//! Text that waits to run, cut into commands at line ends and at semicolons outside quotes and comments.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::origin::Origin;

/// Some mods send a command in every frame, so one of a usual length is kept without allocating.
pub(crate) type ShortText = SmallVec<[u8; 64]>;

pub(crate) fn lowercase(name: &[u8]) -> ShortText {
    name.iter().map(u8::to_ascii_lowercase).collect()
}

/// How many commands, each queuing the next, led to some text within one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nesting {
    pub frame: u64,
    pub depth: u32,
}

#[derive(Debug)]
struct Chunk {
    text: ShortText,
    read: usize,
    origin: Origin,
    nesting: Nesting,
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
    pub fn append(&mut self, text: &[u8], origin: Origin, nesting: Nesting) {
        self.bytes += text.len();
        match self.chunks.back_mut() {
            Some(last) if last.origin == origin && !last.text.ends_with(b"\n") => {
                last.text.extend_from_slice(text);
                last.nesting = last.nesting.max(nesting);
            }
            _ => self.chunks.push_back(Chunk { text: ShortText::from_slice(text), read: 0, origin, nesting }),
        }
    }

    pub fn insert(&mut self, text: &[u8], origin: Origin, nesting: Nesting) {
        self.drop_finished();
        self.bytes += text.len() + 1;
        self.chunks.push_front(Chunk { text: text.iter().chain(b"\n").copied().collect(), read: 0, origin, nesting });
    }

    pub fn discard(&mut self, origin: Origin) {
        self.chunks.retain(|chunk| chunk.origin != origin);
        self.bytes = self.chunks.iter().map(|chunk| chunk.text.len() - chunk.read).sum();
    }

    fn drop_finished(&mut self) {
        while self.chunks.pop_front_if(|chunk| chunk.read == chunk.text.len()).is_some() {}
    }

    pub fn next_line(&mut self) -> Option<(&[u8], Origin, Nesting)> {
        self.drop_finished();
        let chunk = self.chunks.front_mut()?;
        let rest = &chunk.text[chunk.read..];
        let length = command_length(rest);
        let used = rest.len().min(length + 1);
        chunk.read += used;
        self.bytes -= used;
        Some((&rest[..length], chunk.origin, chunk.nesting))
    }
}

fn command_length(text: &[u8]) -> usize {
    let mut quoted = false;
    let mut comment = false;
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

#[test]
fn an_alias_that_loops_for_ever_leaves_nothing_behind() {
    let mut buffer = Buffer::default();
    for _ in 0..100 {
        buffer.insert(b"again", Origin::Local, Nesting::default());
        buffer.next_line();
    }
    assert_eq!(buffer.chunks.len(), 1);
}
