//! Which runs of statements get a handler of their own: every common statement alone, and the shapes that compilers
//! make of ordinary expressions, tests, assignments and calls. Each one costs compile time.

use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::actions::*;
use super::expressions::*;
use super::fast::{Body, Handler, MAX_SEQUENCE, Machine, Stop};
use super::temporaries::Links;

pub struct Sequence {
    pub handler: Handler,
    /// These say which operands of each statement must be temporaries.
    pub links: Vec<Links>,
    pub temporaries: usize,
}

/// A run of steps, a byte to each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Key(u64);

impl Key {
    pub fn then(self, step: Step) -> Self {
        Self(self.0 << u8::BITS | (step as u64 + 1))
    }
}

/// The start of every sequence has an entry too, so that a search knows when to end.
#[derive(Default)]
pub struct Sequences(FxHashMap<Key, Vec<Sequence>>);

struct Runs<A>(PhantomData<A>);

impl<A: Action> Body for Runs<A> {
    #[inline(always)]
    fn run(machine: Machine<'_>) -> Stop {
        A::run(machine)
    }
}

macro_rules! add {
    ($table:ident: $($action:ty),* $(,)?) => {
        $($table.add(<$action>::PATTERN, Handler::of::<Runs<$action>>());)*
    };
}

macro_rules! feed {
    ($table:ident, $user:ty: $($expression:ty),* $(,)?) => {
        $(<$user>::add::<$expression>($table);)*
    };
}

impl Sequences {
    pub fn new() -> Self {
        let mut table = Self::default();
        for family in [alone, numbers, tests, vectors, assignments, calls] {
            family(&mut table);
        }
        table
    }

    pub fn get(&self, key: Key) -> Option<&[Sequence]> {
        self.0.get(&key).map(Vec::as_slice)
    }

    /// Each sequence as opcodes and their links.
    #[cfg(test)]
    pub fn listing(step: fn(temblor_progs::Op) -> Step) -> Vec<Vec<(temblor_progs::Op, Links)>> {
        let op = |byte: &u8| temblor_progs::Op::all().find(|&op| step(op) as u8 + 1 == *byte).unwrap();
        let mut entries: Vec<_> = Self::new().0.into_iter().map(|(key, found)| (key.0.to_be_bytes(), found)).collect();
        entries.sort_by_key(|entry| entry.0);
        let spell =
            |key: [u8; 8], links: Vec<Links>| key[key.len() - links.len()..].iter().map(op).zip(links).collect();
        entries.into_iter().flat_map(|(key, found)| found.into_iter().map(move |one| spell(key, one.links))).collect()
    }

    #[inline(never)]
    fn add(&mut self, pattern: Option<&Pattern>, handler: Handler) {
        let mut key = Key::default();
        let mut links = Vec::new();
        self.lay_out(pattern, &mut key, &mut links);
        assert!(links.len() <= MAX_SEQUENCE, "the code's padding must be as long as any sequence");
        let temporaries = links.as_flattened().iter().filter(|&&link| link != 0).count();
        self.0.entry(key).or_default().push(Sequence { handler, links, temporaries });
    }

    /// Adds a shape's statements in the order of the code. Gives the index of its own.
    fn lay_out(&mut self, pattern: Option<&Pattern>, key: &mut Key, links: &mut Vec<Links>) -> Option<usize> {
        let pattern = pattern?;
        let sources = pattern.operands.map(|operand| self.lay_out(operand, key, links));
        let own = links.len();
        links.push(sources.map(|source| source.map_or(0, |source| (own - source) as u8)));
        *key = key.then(pattern.step);
        self.0.entry(*key).or_default();
        self.lay_out(pattern.next, key, links);
        Some(own)
    }
}

trait Scalar: Expression<Value = u32> {}
impl<E: Expression<Value = u32>> Scalar for E {}

/// What becomes of a one-word value.
trait Consumer {
    fn add<E: Scalar>(table: &mut Sequences);
}

macro_rules! consumers {
    ($($name:ident $(<$next:ident: $bound:ident>)? = |$table:ident| $body:expr;)*) => {$(
        struct $name$(<$next>(PhantomData<$next>))?;

        impl$(<$next: $bound>)? Consumer for $name$(<$next>)? {
            #[inline(always)]
            fn add<E: Scalar>($table: &mut Sequences) {
                $body
            }
        }
    )*};
}

consumers! {
    Stored = |table| { add!(table: Set<E>); };
    StoredBefore<Next: Action> = |table| { add!(table: Set<E, Next>); };
    Moved = |table| { add!(table: Set<Move<E>>); };
    Assigned = |table| { add!(table: Put<E>); };
    PutThroughPointer = |table| { add!(table: Put<E, Word>); };
    StoredInField = |table| { add!(table: StoreField<E>); };
    Tested = |table| { add!(table: IfNot<E>); };
    TestedBefore<Next: Action> = |table| { add!(table: IfNot<E, Next>); };
    TestedToRepeat = |table| { add!(table: If<E>); };
    JoinedAndTested = |table| { add!(table: IfNot<AndF<E>>, IfNot<OrF<E>>); };
    Returned = |table| { add!(table: Return<E>); };
    WorkedOn<Then: Consumer> = |table| arithmetic::<E, Word, Then>(table);
}

/// A field of the entity in a field.
type Chain = Load<Load>;
/// One word passed to a function, or any other copy.
type Pass<Next> = Set<Move, Next>;

#[inline(always)]
fn arithmetic<A: Scalar, B: Scalar, Then: Consumer>(table: &mut Sequences) {
    feed!(table, Then: AddF<A, B>, SubF<A, B>, MulF<A, B>, BitAndF<A, B>);
}

#[inline(always)]
fn comparisons<A: Scalar, B: Scalar, Then: Consumer>(table: &mut Sequences) {
    feed!(table, Then: EqF<A, B>, NeF<A, B>, LtF<A, B>, LeF<A, B>, GtF<A, B>, GeF<A, B>);
}

#[inline(always)]
fn other_tests<A: Scalar, Then: Consumer>(table: &mut Sequences) {
    feed!(table, Then: EqS<A>, NeS<A>, NotS<A>, EqWord<A>, NeWord<A>, NotWord<A>, NotF<A>);
}

fn alone(table: &mut Sequences) {
    arithmetic::<Word, Word, Stored>(table);
    comparisons::<Word, Word, Stored>(table);
    other_tests::<Word, Stored>(table);
    feed!(table, Stored: DivF, BitOrF, AndF, OrF, MulV, EqV, NeV, NotV, Move, Load, Address);
    feed!(table, Stored: AddI, SubI, MulI, BitAndI, BitOrI, EqI, NeI, LtI, LeI, GtI, GeI, ConvIToF, ConvFToI);
    add!(table: Set<BoundCheck>, Set<LoadElement>, Set<AddV>, Set<SubV>, Set<MulVF>, Set<MoveV>, Set<LoadV>);
    add!(table: Put<Word, Word>, Put<Vector, Word>, StoreField<Word>, StoreField<Vector>, State);
    add!(table: If, IfNot, IfF, IfNotF, Goto, Call, Call<1>, Call<2>, Return);
}

fn numbers(table: &mut Sequences) {
    arithmetic::<Word, Word, WorkedOn<Stored>>(table);
    arithmetic::<Word, Word, WorkedOn<WorkedOn<Stored>>>(table);
    arithmetic::<Load, Word, Stored>(table);
    arithmetic::<Load, Word, WorkedOn<Stored>>(table);
    arithmetic::<Load, Load, Stored>(table);
    arithmetic::<Chain, Word, Stored>(table);
    arithmetic::<Word, Word, Moved>(table);
    feed!(table, Stored: Chain, Load<Chain>, Move<Load>, SubF<Word, Load>, SubF<Word, MulF>, DivF<AddF>, DivF<SubF>);
    feed!(table, Stored: AddF<MulF, MulF>, SubF<MulF, MulF>, AddF<Chain, Load>, SubF<Chain, Load>, AddF<MulF, Load>);
    feed!(table, Stored: AddF<AddF<Load>, Load>);
    add!(table: Set<BoundCheck, Set<LoadElement>>, Set<ConvFToI, Set<BoundCheck, Set<LoadElement>>>);
    // The ends of loops and of branches.
    feed!(table, StoredBefore<Goto>: AddF, SubF, AddI, Move, Load);
    add!(table: Pass<Set<AddF, Goto>>);
}

fn tests(table: &mut Sequences) {
    comparisons::<Word, Word, Tested>(table);
    comparisons::<Load, Word, Tested>(table);
    comparisons::<Load, Load, Tested>(table);
    comparisons::<Chain, Word, Tested>(table);
    comparisons::<Chain, Load, Tested>(table);
    other_tests::<Word, Tested>(table);
    other_tests::<Load, Tested>(table);
    feed!(table, Tested: Load, Chain, BitAndF, BitAndF<Load>, AndF, OrF, EqI, NeI, LtI, LeI, GtI, GeI);
    feed!(table, TestedToRepeat: Load, BitAndF, BitAndF<Load>, LtF, GtF, EqF, LtI);
    add!(table: IfNotF<Load>, IfF<Load>, Set<Load, If>, Pass<IfNot>);
    // The two sides of `&&` and `||`, and tests of a range.
    comparisons::<Load, Word, Stored>(table);
    other_tests::<Load, Stored>(table);
    comparisons::<Word, Word, JoinedAndTested>(table);
    comparisons::<Load, Word, JoinedAndTested>(table);
    feed!(table, JoinedAndTested: EqS<Load>, BitAndF<Load>, EqF<Load, Load>, NeF<Load, Load>);
    feed!(table, Tested: OrF<GtF, LtF>, OrF<LtF, GtF>, AndF<GtF, LtF>, AndF<GeF, LtF>, AndF<GeF, LeF>);
    feed!(table, Tested: OrF<GtF<Load>, LtF<Load>>, OrF<LtF<Load>, GtF<Load>>, AndF<GtF<Load>, LtF<Load>>);
    // For results that are not known to be temporary.
    comparisons::<Word, Word, StoredBefore<IfNot>>(table);
}

fn vectors(table: &mut Sequences) {
    add!(table: Set<LoadV<Load>>, Set<MoveV<LoadV>>, Set<MulVF<LoadV>>, Set<MulVF<SubV>>, Set<MulVF<AddV>>);
    add!(table: Set<AddV<LoadV>>, Set<AddV<LoadV, LoadV>>, Set<AddV<MulVF>>, Set<AddV<LoadV, MulVF>>);
    add!(table: Set<SubV<LoadV>>, Set<SubV<Vector, LoadV>>, Set<SubV<LoadV, LoadV>>, Set<SubV<LoadV<Load>, LoadV>>);
    add!(table: Set<SubV<Vector, MulVF>>, Set<AddV<MulVF, MulVF>>, Set<MulV<LoadV>>, Set<AddF<MulV>>, Set<AddF<MulV, MulV>>);
    add!(table: Put<Vector>, Put<LoadV>, Put<AddV>, Put<MulVF>, Put<MulVF<LoadV>>, Put<AddV<LoadV>>);
    add!(table: Put<AddV<LoadV, LoadV>>, StoreField<AddV<LoadV>>, StoreField<AddV<LoadV, LoadV>>);
}

fn assignments(table: &mut Sequences) {
    arithmetic::<Word, Word, Assigned>(table);
    arithmetic::<Load, Word, Assigned>(table);
    feed!(table, WorkedOn<Assigned>: AddF, MulF, AddF<Load>);
    feed!(table, Assigned: Word, Load, BitOrF<Load>, SubF<Load, BitAndF<Load>>, AddF<Load, Load>);
    feed!(table, PutThroughPointer: AddF, SubF, BitOrF, AddF<Load>, SubF<Load>, BitOrF<Load>);
    feed!(table, StoredInField: Load, AddF, BitAndF, AddF<Load>, SubF<Load>, BitOrF<Load>);
    add!(table: Put<Word, Address<Load>>, Put<Word, Address, Put<Word>>, Put<Word, Address, Return>);
    add!(table: Put<Word, Address, Goto>, Put<AddF<Load>, Address, Goto>, Put<SubF<Load>, Address, Goto>);
    add!(table: Set<Address, Put<Word, Word>>);
}

fn calls(table: &mut Sequences) {
    add!(table: Pass<Pass<End>>, Pass<Pass<Pass<End>>>, Pass<Pass<Pass<Pass<End>>>>, Set<MoveV, Pass<End>>);
    add!(table: Pass<Pass<Call>>, Pass<Pass<Pass<Call>>>, Pass<Pass<Pass<Pass<Call>>>>, Pass<Set<Load, Call>>);
    add!(table: Set<MoveV, Call>, Set<MoveV, Set<MoveV, Call>>, Set<MoveV, Pass<Call>>, Set<SubV<LoadV, LoadV>, Call>);
    add!(table: State<Call>, State<Pass<Call>>, State<Call<1>>, State<Return>, Pass<Call<1>>, Pass<Call<2>>);
    arithmetic::<Word, Word, StoredBefore<Call>>(table);
    arithmetic::<Word, Word, StoredBefore<Pass<Call>>>(table);
    feed!(table, StoredBefore<Call>: Move, Load);
    feed!(table, StoredBefore<Call<1>>: AddF, SubF, MulF, Load);
    feed!(table, StoredBefore<Call<2>>: AddF, SubF, MulF, Load);
    feed!(table, StoredBefore<Pass<Pass<Call>>>: AddF, SubF, Load);
    arithmetic::<Word, Word, Returned>(table);
    feed!(table, WorkedOn<Returned>: AddF, MulF);
    feed!(table, StoredBefore<Return>: Move, AddF, SubF);
    comparisons::<Word, Word, TestedBefore<Return>>(table);
    feed!(table, TestedBefore<Return>: Word, Load, BitAndF<Load>, LeF<Load>, GtF<Load>);
}
