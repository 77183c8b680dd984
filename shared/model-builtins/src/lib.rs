//! The builtins about models, for server, client and menu QuakeC: frames, skins, tags and skeleton objects. This crate
//! is internal to Temblor.
//!
//! Start with [`rows`]. A host keeps one [`Animator`] for its module and implements [`ModelHost`]. The animator also
//! tells the host in what [`Pose`] an entity is, and where an attached one hangs.
//!
//! Invariant: a model, frame, tag, bone or skeleton that does not exist gives zero, null or -1, and never an error.

mod animator;
mod bones;
mod frames;
mod pose;
mod skeletons;
mod table;
mod tags;
pub mod transform;

use glam::Vec3;
use temblor_formats::{Mesh, ModelFile};
use temblor_vm::{Trap, Vm};

pub use self::animator::{Animator, Dialect, MAX_ATTACHMENT_DEPTH};
pub use self::frames::frames;
pub use self::pose::{Pose, tag_between};
pub use self::skeletons::Skeletons;
pub use self::table::{Run, rows};

/// Looking at one name counts for this much against the runaway budget.
const NAME_WORK: usize = 16;
/// Working out one bone counts for this much.
pub const BONE_WORK: usize = 64;

/// A host's models, by the numbers that its QuakeC uses.
pub trait ModelLookup {
    fn file(&self, index: f32) -> Option<&ModelFile>;

    fn mesh(&self, index: f32) -> Option<&Mesh> {
        if let Some(ModelFile::Alias(mesh)) = self.file(index) { Some(mesh) } else { None }
    }
}

/// All that a builtin may touch, borrowed from its host for one call.
pub struct ModelContext<'a> {
    pub models: &'a dyn ModelLookup,
    pub animator: &'a mut Animator,
    /// The origin and angles of the view, to which `RF_VIEWMODEL` entities are relative. A server has none.
    pub camera: Option<(Vec3, Vec3)>,
}

impl<'a> ModelContext<'a> {
    /// The model whose number is the first argument.
    fn arg_model(&self, vm: &Vm) -> Option<&'a ModelFile> {
        self.models.file(vm.arg(0))
    }
}

/// Stands for a host type, whatever its lifetime.
pub trait ModelHost: 'static {
    type Host<'a>;

    fn model_context<'h>(host: &'h mut Self::Host<'_>) -> Result<ModelContext<'h>, Trap>;
}

/// The index from 0 of a tag, bone or skeleton that QuakeC counts from 1.
fn index_of(number: f32) -> Option<usize> {
    (number as usize).checked_sub(1)
}

/// The number that QuakeC has for an index, or 0 for none.
fn number_of(index: Option<usize>) -> f32 {
    index.map_or(0.0, |index| (index + 1) as f32)
}
