//! Models on the module's entities, and the map's entity text.

use temblor_base::token::Tokens;
use temblor_draw_builtins::models;
use temblor_entities::set_size;
use temblor_vm::{Outcome, Str, Value, Vm, builtins};

use crate::csqc::host::{Host, Rows, no_level};

const MAX_STATIC_ENTITIES: usize = 1 << 16;

pub const ROWS: Rows = builtins! {
    "Models" {
        /// Gives an entity a model, and the model's size.
        "void setmodel(entity e, string name)" [client #3] => set_model;
        /// As `setmodel`, by the model's number.
        "void setmodelindex(entity e, float index)" [client #333] => set_model_index;
        /// The same as `precache_model`.
        "string precache_model2(string name)" [client #75] => |vm, host| models::precache(vm, &mut host.draw_context()?);
        /// Turns an entity into fixed scenery, and frees it.
        "void makestatic(entity e)" [client #69] => make_static;
    }

    "Entities" {
        /// The next word of the map's entity text. An argument starts again, on that text if it is not empty.
        "string getentitytoken(optional string text)" [client #355] => entity_token;
    }
};

/// Links the entity in the first argument with the box that its new model has given it.
fn link_with_new_size(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(0);
    let size = host.state.world.field.size(vm, entity);
    set_size(vm, host, entity, size);
    Ok(Value::VOID)
}

fn set_model(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    models::set_model(vm, &mut host.draw_context()?)?;
    link_with_new_size(vm, host)
}

fn set_model_index(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    models::assign(vm, &host.draw_context()?, vm.arg(0), vm.arg::<f32>(1).into());
    link_with_new_size(vm, host)
}

fn make_static(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(0);
    let level = host.game.level.as_ref().ok_or_else(no_level)?;
    let state = &mut *host.state;
    if state.static_entities.len() < MAX_STATIC_ENTITIES {
        state.static_entities.extend(state.drawing.appearance(vm, &level.models, entity));
    }
    state.world.unlink(entity);
    vm.remove(entity);
    Ok(Value::VOID)
}

/// With an argument it starts again: on that text or, if that is empty, on the map's.
fn entity_token(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let state = &mut *host.state;
    if vm.arg_count() > 0 {
        let text = if vm.arg_text(0).is_empty() { &state.world.map().entities } else { vm.arg_text(0) };
        text.clone_into(&mut state.entity_text);
        state.entity_text_read = 0;
        vm.charge(state.entity_text.len());
        return Ok(Str::NULL.into());
    }
    let mut tokens = Tokens::new(&state.entity_text[state.entity_text_read..]);
    let token = tokens.next().map_or(Str::NULL, |token| vm.new_string(token.text));
    state.entity_text_read += tokens.position();
    Ok(token.into())
}
