//! What one client's module has of the entities that have a `SendEntity`, and which changes may have been lost.

use std::collections::VecDeque;

use temblor_vm::Entity;

/// As many bits as a float holds.
pub(crate) const ALL_SEND_FLAGS: u32 = 0xff_ffff;
/// A datagram that has waited this many frames for its acknowledgement is taken to be lost.
const MAX_UNACKNOWLEDGED_FRAMES: u32 = 128;

/// A client module's copy of one entity.
#[derive(Clone, Copy, Default)]
pub(crate) struct Replica {
    /// The generation of the entity that the client has, if it has one.
    pub generation: Option<u32>,
    /// The `SendFlags` that the client has yet to get.
    pub pending_flags: u32,
    /// The receipt for the last reliable message about it.
    pub receipt: u64,
    /// The last frame whose datagram held a change to it.
    pub sent_frame: u32,
    /// The last frame in which the client was to have it.
    pub wanted_frame: u32,
    /// Its changes do not fit a datagram, and so go reliably.
    pub is_too_large: bool,
}

/// A change that has been sent in a datagram, and may not have arrived.
struct SentChange {
    frame: u32,
    entity: Entity,
    flags: u32,
}

#[derive(Default)]
pub(crate) struct Replicas {
    pub by_entity: Vec<Replica>,
    /// The number of the current datagram.
    pub frame: u32,
    pub acknowledged_frame: u32,
    /// The entity at which the last full datagram stopped. The next starts there, so that each gets its turn.
    pub resume_at: usize,
    /// The oldest is first.
    unacknowledged: VecDeque<SentChange>,
}

impl Replicas {
    /// Starts a new level. Frames keep counting, so that an acknowledgement from the last level means nothing.
    pub fn restarted(&self) -> Self {
        Self { frame: self.frame, acknowledged_frame: self.frame, ..Self::default() }
    }

    pub fn get(&mut self, entity: Entity) -> &mut Replica {
        if entity.index() >= self.by_entity.len() {
            self.by_entity.resize(entity.index() + 1, Replica::default());
        }
        &mut self.by_entity[entity.index()]
    }

    pub fn begin_frame(&mut self) {
        self.frame = self.frame.wrapping_add(1);
        self.resend_changes_before(self.frame.saturating_sub(MAX_UNACKNOWLEDGED_FRAMES));
    }

    /// Notes that the pending changes of an entity are in this frame's datagram.
    pub fn note_sent(&mut self, entity: Entity) {
        let frame = self.frame;
        let replica = self.get(entity);
        replica.sent_frame = frame;
        let flags = std::mem::take(&mut replica.pending_flags);
        self.unacknowledged.push_back(SentChange { frame, entity, flags });
    }

    pub fn send_all_again(&mut self) {
        for replica in &mut self.by_entity {
            replica.pending_flags = ALL_SEND_FLAGS;
        }
    }

    /// Datagrams arrive in order or not at all, so this settles every earlier one too.
    pub fn acknowledge(&mut self, frame: u32) {
        if frame > self.acknowledged_frame && frame <= self.frame {
            self.acknowledged_frame = frame;
            self.resend_changes_before(frame);
            while self.unacknowledged.pop_front_if(|change| change.frame == frame).is_some() {}
        }
    }

    fn resend_changes_before(&mut self, frame: u32) {
        while let Some(lost) = self.unacknowledged.pop_front_if(|change| change.frame < frame) {
            self.get(lost.entity).pending_flags |= lost.flags;
        }
    }
}
