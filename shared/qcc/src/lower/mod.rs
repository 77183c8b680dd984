//! Generates the code of one function at a time: its statements here, and its expressions through `check`.

mod function;
mod local;
mod spawn;
mod state;
mod statement;

use temblor_progs::Op;

use self::statement::BodyLowerer;
use crate::check::{Checker, CurrentFunction};
use crate::code::Slot;
use crate::job::Job;
use crate::scope::Enclosing;
use crate::temporaries::Allocator;

pub fn lower_job<'a>(checker: &mut Checker<'_, 'a>, allocator: &mut Allocator, job: Job<'a>) {
    checker.code.clear();
    let first_local = checker.image.frame_words;
    let (function, at) = match job {
        Job::Body(definition) => {
            BodyLowerer::new(checker, definition.first.signature.result).lower_definition(&definition);
            (definition.function, definition.ident.at)
        }
        Job::SpawnFunction(function, class) => {
            let at = checker.types.classes[class as usize].ident.at;
            checker.move_to(at);
            spawn::lower_spawn_function(checker, class, at).ok();
            (function, at)
        }
        Job::ArrayFunction(function, lookup, at) => {
            checker.move_to(at);
            checker.memory().lower_array_function(lookup);
            (function, at)
        }
    };
    checker.code.push(Op::Done, [Slot::None; 3]);
    checker.function = CurrentFunction::default();
    checker.scopes.enclosing = Enclosing::default();
    if checker.check_size(at).is_ok() {
        allocator.finish(&mut checker.code, &mut checker.image, function, first_local);
    }
    checker.code.clear();
}
