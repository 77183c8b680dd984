//! The instructions of the function being lowered, before temporaries have a home and labels a distance.

use temblor_progs::Op;

use crate::types::TypeId;

/// An operand. The four spaces of memory are laid end to end once their sizes are known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Slot {
    #[default]
    None,
    /// The operand is the number itself.
    Number(u32),
    Label(Label),
    /// Named globals, after the reserved ones. They come first, so this is already the final offset.
    Global(u32),
    /// Literals, and globals that the compiler needs for itself.
    Pool(u32),
    /// Every function's parameters and locals; a call saves and restores the callee's part.
    Frame(u32),
    /// Temporaries that no call outlives; all functions share them.
    Scratch(u32),
    /// A word of a numbered temporary.
    Temp(u32, u32),
}

impl Slot {
    pub const RETURN: Self = Self::Global(temblor_progs::RETURN);
    /// Until the layout is known, the top bits of an operand say which space it is in.
    const SPACE_SHIFT: u32 = 30;

    pub fn packed(self) -> u32 {
        match self {
            Self::Global(offset) | Self::Number(offset) => offset,
            Self::Pool(offset) => 1 << Self::SPACE_SHIFT | offset,
            Self::Scratch(offset) => 2 << Self::SPACE_SHIFT | offset,
            Self::Frame(offset) => 3 << Self::SPACE_SHIFT | offset,
            Self::None | Self::Label(_) | Self::Temp(..) => 0,
        }
    }

    /// Returns the final offset of a packed slot, given where globals, pool, scratch and frames start.
    pub fn laid_out(packed: u32, starts: [u32; 4]) -> u32 {
        starts[(packed >> Self::SPACE_SHIFT) as usize] + (packed & ((1 << Self::SPACE_SHIFT) - 1))
    }

    #[must_use]
    pub fn plus(self, words: u32) -> Self {
        match self {
            Self::Global(offset) => Self::Global(offset + words),
            Self::Pool(offset) => Self::Pool(offset + words),
            Self::Frame(offset) => Self::Frame(offset + words),
            Self::Scratch(offset) => Self::Scratch(offset + words),
            Self::Temp(temp, offset) => Self::Temp(temp, offset + words),
            Self::None | Self::Number(_) | Self::Label(_) => self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

pub type Words = [u32; 3];

/// The result of an expression. A variable stands for itself and is read only when an instruction uses it, so
/// `x + f()` sees what `f` did to `x`, as in every other QuakeC compiler.
#[derive(Clone, Copy, Debug, Default)]
pub struct Value {
    pub ty: TypeId,
    /// `Slot::None` for a literal, which takes up memory only if an instruction needs it.
    pub slot: Slot,
    /// Any words after the third are zero.
    pub constant: Option<Words>,
}

impl Value {
    pub const VOID: Self = Self::at(TypeId::VOID, Slot::None);

    pub const fn at(ty: TypeId, slot: Slot) -> Self {
        Self { ty, slot, constant: None }
    }

    pub const fn literal(ty: TypeId, word: u32) -> Self {
        Self { ty, slot: Slot::None, constant: Some([word, 0, 0]) }
    }

    pub const fn float(number: f32) -> Self {
        Self::literal(TypeId::FLOAT, number.to_bits())
    }

    pub const fn int(number: i32) -> Self {
        Self::literal(TypeId::INT, number as u32)
    }

    pub fn vector(components: [f32; 3]) -> Self {
        Self { ty: TypeId::VECTOR, slot: Slot::None, constant: Some(components.map(f32::to_bits)) }
    }

    #[must_use]
    pub const fn typed(self, ty: TypeId) -> Self {
        Self { ty, ..self }
    }

    #[must_use]
    pub fn part(self, offset: u32, ty: TypeId) -> Self {
        let word = |words: Words, index: usize| words.get(offset as usize + index).copied().unwrap_or(0);
        let constant = self.constant.map(|words| std::array::from_fn(|index| word(words, index)));
        Self { ty, slot: self.slot.plus(offset), constant }
    }

    pub fn is_zero(self) -> bool {
        self.constant == Some([0; 3])
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    pub operands: [Slot; 3],
    pub line: u32,
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// The instruction that each label stands before.
    pub labels: Vec<u32>,
    /// The words in each temporary.
    pub temps: Vec<u32>,
    /// The source line of the instructions now being added.
    pub line: u32,
}

impl Code {
    pub fn clear(&mut self) {
        self.instructions.clear();
        self.labels.clear();
        self.temps.clear();
    }

    pub fn push(&mut self, op: Op, operands: [Slot; 3]) {
        self.instructions.push(Instruction { op, operands, line: self.line });
    }

    pub fn temp(&mut self, words: u32) -> Slot {
        self.temps.push(words);
        Slot::Temp(self.temps.len() as u32 - 1, 0)
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0 as usize] = self.instructions.len() as u32;
    }

    pub fn label_here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub fn jump(&mut self, label: Label) {
        self.push(Op::Goto, [Slot::Label(label), Slot::None, Slot::None]);
    }

    /// Says whether some path reaches the end of the code so far.
    pub fn may_run_off_end(&self) -> bool {
        let instructions = &self.instructions;
        let mut reached = vec![false; instructions.len() + 1];
        let mut waiting = vec![0];
        while let Some(index) = waiting.pop() {
            let Some(instruction) = instructions.get(index) else { return true };
            if std::mem::replace(&mut reached[index], true) {
                continue;
            }
            if let Some(Slot::Label(label)) = instruction.operands.iter().find(|slot| matches!(slot, Slot::Label(_))) {
                waiting.push(self.labels[label.0 as usize] as usize);
            }
            if !matches!(instruction.op, Op::Goto | Op::Return) {
                waiting.push(index + 1);
            }
        }
        false
    }
}
