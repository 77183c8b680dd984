use std::panic::{AssertUnwindSafe, catch_unwind};

use temblor_base::Random;

/// Runs `usual` cases, or those that the environment asks for. A case says whether its input was accepted, which
/// some must be, or nothing beyond the first check has been tested.
pub fn cases(kind: &str, usual: usize, mut case: impl FnMut(usize, &mut Random) -> bool) {
    let numbers = std::env::var("TEMBLOR_CASES").map_or(0..usual, |range| {
        let (first, end) = range.split_once("..").expect("TEMBLOR_CASES is a range, such as 0..1000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let mut accepted = 0;
    let mut panicked = Vec::new();
    for number in numbers.clone() {
        println!("{kind} {number}");
        match catch_unwind(AssertUnwindSafe(|| case(number, &mut Random::new(number as u64, kind)))) {
            Ok(was_accepted) => accepted += usize::from(was_accepted),
            Err(_) => panicked.push(number),
        }
    }
    println!("{kind}: {accepted} of {} accepted", numbers.len());
    assert!(panicked.is_empty(), "{kind}: cases {panicked:?} panicked");
    assert!(accepted > 0 || numbers.len() < usual, "{kind}: every case was refused");
}
