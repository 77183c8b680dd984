//! Numbers, vectors and angles.
//!
//! Quirks kept: `vectoyaw` and `vectoangles` drop the fraction of a degree, and the latter's pitch is positive
//! upward, the opposite of what `makevectors` takes. Lengths and trigonometry are worked out in doubles, as in C.

use glam::{DVec3, Vec3};
use temblor_base::angles::Axes;

use super::helpers::Rows;
use crate::value::truncate;
use crate::{Host, Outcome, Value, Vm};

pub const ROWS: Rows = builtins! {
    "Numbers" {
        /// A random fraction between 0 and 1.
        "float random()" [game #7, menu #12] => random;
        /// The nearest whole number; a half goes away from zero.
        "float rint(float x)" [game #36, menu #34] => rint;
        /// Rounds down.
        "float floor(float x)" [game #37, menu #35] => |vm, _| unary(vm, f64::floor);
        /// Rounds up.
        "float ceil(float x)" [game #38, menu #36] => |vm, _| unary(vm, f64::ceil);
        /// The size of a number without its sign.
        "float fabs(float x)" [game #43, menu #18] => |vm, _| unary(vm, f64::abs);
        /// The sine.
        "float sin(float radians)" [game #60, menu #38] in DP_QC_SINCOSSQRTPOW => |vm, _| unary(vm, libm::sin);
        /// The cosine.
        "float cos(float radians)" [game #61, menu #39] in DP_QC_SINCOSSQRTPOW => |vm, _| unary(vm, libm::cos);
        /// The tangent.
        "float tan(float radians)" [all #475] in DP_QC_ASINACOSATANATAN2TAN => |vm, _| unary(vm, libm::tan);
        /// The arc sine, in radians.
        "float asin(float x)" [all #471] in DP_QC_ASINACOSATANATAN2TAN => |vm, _| unary(vm, libm::asin);
        /// The arc cosine, in radians.
        "float acos(float x)" [all #472] in DP_QC_ASINACOSATANATAN2TAN => |vm, _| unary(vm, libm::acos);
        /// The arc tangent, in radians.
        "float atan(float x)" [all #473] in DP_QC_ASINACOSATANATAN2TAN => |vm, _| unary(vm, libm::atan);
        /// The angle of a point from the x axis, in radians.
        "float atan2(float y, float x)" [all #474] in DP_QC_ASINACOSATANATAN2TAN => |vm, _| binary(vm, libm::atan2);
        /// The square root.
        "float sqrt(float x)" [game #62, menu #40] in DP_QC_SINCOSSQRTPOW => |vm, _| unary(vm, f64::sqrt);
        /// Raises a number to a power.
        "float pow(float base, float exponent)" [game #97, menu #46] in DP_QC_SINCOSSQRTPOW
            => |vm, _| binary(vm, libm::pow);
        /// The logarithm, natural unless a base is given.
        "float log(float x, optional float base)" [all #532] in DP_QC_LOG => logarithm;
        /// The same as `log`.
        "float logarithm(float x, optional float base)" [all #0] => logarithm;
        /// The least of the arguments.
        "float min(float a, float b, ...)" [game #94, menu #43] in DP_QC_MINMAXBOUND
            => |vm, _| extreme(vm, |next, best| next < best);
        /// The greatest of the arguments.
        "float max(float a, float b, ...)" [game #95, menu #44] in DP_QC_MINMAXBOUND
            => |vm, _| extreme(vm, |next, best| next > best);
        /// Holds a number between two limits.
        "float bound(float low, float x, float high)" [game #96, menu #45] in DP_QC_MINMAXBOUND => bound;
        /// The remainder of a division.
        "float mod(float x, float divisor)" [game #245, menu #70] => modulo;
        /// Shifts bits left, or right for a negative count.
        "float bitshift(float x, float places)" [game #218, menu #0] in EXT_BITSHIFT => bitshift;
        /// The same angle, from 0 up to 360.
        "float anglemod(float degrees)" [game #102, menu #0] => |vm, _| unary(vm, |degrees| degrees.rem_euclid(360.0));
        /// The shortest turn from one angle to another.
        "float anglesub(float to, float from)" [all #0]
            => |vm, _| binary(vm, |new, old| libm::remainder(new - old, 360.0));
        /// A float as an integer, without its fraction.
        "int ftoi(float x)" [all #0] => |vm, _| Ok(truncate(vm.arg(0)).into());
        /// A float as the bits of an unsigned integer.
        "int ftou(float x)" [all #0] => |vm, _| Ok((vm.arg::<f32>(0) as i64 as u32).into());
        /// An integer, or a run of its bits, as a float.
        "float itof(int x, optional float first_bit, optional float bits)" [all #0]
            => |vm, _| Ok(bit_range(vm).unwrap_or(vm.arg::<i32>(0) as f32).into());
        /// As `itof`, taking the integer as unsigned.
        "float utof(int x, optional float first_bit, optional float bits)" [all #0]
            => |vm, _| Ok(bit_range(vm).unwrap_or(vm.arg::<u32>(0) as f32).into());
    }

    "Vectors" {
        /// A random point inside the unit sphere.
        "vector randomvec()" [game #91, menu #41] in DP_QC_RANDOMVEC => randomvec;
        /// The length.
        "float vlen(vector v)" [game #12, menu #9] => |vm, _| Ok((precise(vm, 0).length() as f32).into());
        /// The length, leaving out the height.
        "float vhlen(vector v)" [all #0] => |vm, _| Ok((precise(vm, 0).truncate().length() as f32).into());
        /// The same direction with length 1; zero stays zero.
        "vector normalize(vector v)" [game #9, menu #8] => |vm, _| Ok(normalized(vm.arg(0)).into());
        /// The cross product.
        "vector crossproduct(vector a, vector b)" [all #0] in FTE_QC_CROSSPRODUCT
            => |vm, _| Ok(vm.arg::<Vec3>(0).cross(vm.arg(1)).into());
        /// A direction's yaw, in whole degrees.
        "float vectoyaw(vector direction)" [game #13, menu #10]
            => |vm, _| Ok(whole_degrees(yaw_of(precise(vm, 0))).into());
        /// A direction as a model's angles, with pitch positive upward; `up` gives the roll.
        "vector vectoangles(vector forward, optional vector up)" [game #51, menu #11] in DP_QC_VECTOANGLES_WITH_ROLL
            => vectoangles;
        /// Sets `v_forward`, `v_right` and `v_up` from view angles.
        "void makevectors(vector view)" [game #1, menu #0] => |vm, _| set_axes(vm, Axes::from_angles(vm.arg(0)));
        /// Sets `v_forward` to a direction, and `v_right` and `v_up` square to it.
        "void vectorvectors(vector forward)" [game #432, menu #0] in DP_QC_VECTORVECTORS => vectorvectors;
        /// Turns `v_forward`, `v_right` and `v_up` by a model's angles, in their own frame.
        "void rotatevectorsbyangle(vector turn)" [game #235, menu #0]
            => |vm, _| rotate_axes(vm, Axes::from_angles(vm.arg::<Vec3>(0) * MODEL_PITCH));
        /// As `rotatevectorsbyangle`, with the turn given as three axes.
        "void rotatevectorsbyvectors(vector forward, vector right, vector up)" [game #236, menu #0] => |vm, _| {
            rotate_axes(vm, Axes { forward: vm.arg(0), right: vm.arg(1), up: vm.arg(2) })
        };
    }
};

/// A model's pitch runs the other way from a view's.
const MODEL_PITCH: Vec3 = Vec3::new(-1.0, 1.0, 1.0);

#[inline]
fn unary(vm: &Vm, function: impl Fn(f64) -> f64) -> Outcome {
    Ok((function(vm.arg::<f32>(0).into()) as f32).into())
}

fn binary(vm: &Vm, function: impl Fn(f64, f64) -> f64) -> Outcome {
    unary(vm, |first| function(first, vm.arg::<f32>(1).into()))
}

/// The first argument that no later one beats. Unlike `f32::min`, this keeps a leading NaN and the first of two zeros.
fn extreme(vm: &Vm, beats: impl Fn(f32, f32) -> bool) -> Outcome {
    let rest = (1..vm.arg_count()).map(|index| vm.arg(index));
    Ok(rest.fold(vm.arg(0), |best, next| if beats(next, best) { next } else { best }).into())
}

/// A double as C converts it to an `int` on x86: out of range gives the lowest value.
fn truncate_double(value: f64) -> i32 {
    if value < -f64::from(i32::MIN) { value as i32 } else { i32::MIN }
}

/// The result goes through an integer, as in `PF_rint`, so it is never -0, which `if` would take for true.
fn rint(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let value = f64::from(vm.arg::<f32>(0));
    Ok((truncate_double(value + 0.5_f64.copysign(value)) as f32).into())
}

fn precise(vm: &Vm, index: usize) -> DVec3 {
    vm.arg::<Vec3>(index).as_dvec3()
}

/// Arguments are ignored: some old mods pass one and still expect a fraction.
fn random(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    Ok(vm.random_fraction().into())
}

/// A point inside the unit sphere.
fn randomvec(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    loop {
        let point = Vec3::from_array([(); 3].map(|()| vm.random_fraction())) * 2.0 - 1.0;
        if point.length_squared() < 1.0 {
            return Ok(point.into());
        }
    }
}

fn logarithm(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let log_of_base = vm.optional_arg::<f32>(1).map_or(1.0, |base| libm::log(base.into()));
    unary(vm, |value| libm::log(value) / log_of_base)
}

fn bound(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let [low, value, high] = [0, 1, 2].map(|index| vm.arg::<f32>(index));
    let capped = if value > high { high } else { value };
    Ok(if capped < low { low } else { capped }.into())
}

fn modulo(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let dividend = vm.arg::<f32>(0);
    let divisor = vm.arg::<f32>(1);
    Ok(if divisor == 0.0 { 0.0 } else { dividend - divisor * truncate(dividend / divisor) as f32 }.into())
}

fn bitshift(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let bits = vm.arg_whole(0);
    let left = vm.arg_whole(1);
    let shifted = if left < 0 { bits.unbounded_shr(left.unsigned_abs()) } else { bits.unbounded_shl(left as u32) };
    Ok((shifted as f32).into())
}

/// Part of an integer, given as a first bit and a count, if the caller gave them.
fn bit_range(vm: &Vm) -> Option<f32> {
    let first = vm.optional_arg::<f32>(1)? as u32;
    let count = vm.optional_arg(2).unwrap_or(24.0_f32) as u32;
    Some((vm.arg::<u32>(0).unbounded_shr(first) & !u32::MAX.unbounded_shl(count)) as f32)
}

fn normalized(vector: Vec3) -> Vec3 {
    let (vector, length) = (vector.as_dvec3(), vector.as_dvec3().length());
    if length == 0.0 { Vec3::ZERO } else { (vector * (1.0 / length)).as_vec3() }
}

fn degrees(radians: f64) -> f64 {
    radians * 180.0 / std::f64::consts::PI
}

fn whole_degrees(radians: f64) -> f32 {
    let whole = truncate_double(degrees(radians)) as f32;
    if whole < 0.0 { whole + 360.0 } else { whole }
}

fn yaw_of(direction: DVec3) -> f64 {
    if direction.x == 0.0 && direction.y == 0.0 { 0.0 } else { libm::atan2(direction.y, direction.x) }
}

fn vectoangles(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let forward: Vec3 = vm.arg(0);
    let level_length = forward.truncate().length();
    let pitch = match forward.z {
        _ if forward.x != 0.0 || forward.y != 0.0 => libm::atan2(forward.z.into(), level_length.into()),
        height if height > 0.0 => std::f64::consts::FRAC_PI_2,
        _ => -std::f64::consts::FRAC_PI_2,
    };
    let Some(up) = vm.optional_arg::<Vec3>(1).map(|up| up.as_dvec3()) else {
        return Ok(Vec3::new(whole_degrees(pitch), whole_degrees(yaw_of(forward.as_dvec3())), 0.0).into());
    };
    // Looking straight up or down, yaw and roll are the same turn; it is all given as yaw.
    let yaw = yaw_of(if level_length == 0.0 { -up * pitch.signum() } else { forward.as_dvec3() });
    let level = Axes::from_angles(DVec3::new(-degrees(pitch), degrees(yaw), 0.0).as_vec3());
    let lean = libm::atan2(up.dot(level.right.as_dvec3()), up.dot(level.up.as_dvec3()));
    let roll = if level_length == 0.0 { 0.0 } else { lean };
    Ok(Vec3::from_array([pitch, yaw, roll].map(|angle| degrees(angle).rem_euclid(360.0) as f32 % 360.0)).into())
}

fn set_axes(vm: &mut Vm, Axes { forward, right, up }: Axes) -> Outcome {
    for (global, axis) in vm.cpu.system.axes.into_iter().zip([forward, right, up]) {
        vm.write(global, axis);
    }
    Ok(Value::VOID)
}

fn vectorvectors(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    // Unlike the `normalize` builtin, id's `VectorNormalize` works in floats.
    let unit = |vector: Vec3| if vector.length() == 0.0 { vector } else { vector * (1.0 / vector.length()) };
    let forward = unit(vm.arg(0));
    let right = if forward.x != 0.0 || forward.y != 0.0 {
        unit(Vec3::new(forward.y, -forward.x, 0.0))
    } else if forward.z != 0.0 {
        Vec3::NEG_Y
    } else {
        Vec3::ZERO
    };
    set_axes(vm, Axes { forward, right, up: right.cross(forward) })
}

/// Turns `v_forward`, `v_right` and `v_up` by a rotation that is given in their own frame.
fn rotate_axes(vm: &mut Vm, turn: Axes) -> Outcome {
    let [forward, right, up] = vm.cpu.system.axes.map(|global| vm.read(global));
    let in_world = |local: Vec3| local.x * forward - local.y * right + local.z * up;
    set_axes(vm, Axes { forward: in_world(turn.forward), right: in_world(turn.right), up: in_world(turn.up) })
}
