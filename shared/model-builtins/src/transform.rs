//! Converts between matrices, in which x is forward and y is left, and QuakeC's axes and angles.

use glam::{Affine3A, Mat3, Mat3A, Vec3, Vec3A};
use temblor_base::angles::Axes;
use temblor_formats::ModelFile;

pub fn from_axes(origin: Vec3, Axes { forward, right, up }: Axes) -> Affine3A {
    Affine3A::from_mat3_translation(Mat3::from_cols(forward, -right, up), origin)
}

pub fn to_axes(transform: Affine3A) -> Axes {
    let Mat3A { x_axis, y_axis, z_axis } = transform.matrix3;
    // Subtracting from zero gives no negative zeros for QuakeC to print.
    Axes { forward: x_axis.into(), right: (Vec3A::ZERO - y_axis).into(), up: z_axis.into() }
}

/// Quirk kept: an alias model's pitch is upside down.
fn flip_alias_pitch(angles: Vec3, model: Option<&ModelFile>) -> Vec3 {
    if matches!(model, Some(ModelFile::Alias(_))) { angles.with_x(-angles.x) } else { angles }
}

/// The transform from the space of an entity with this model. A scale of 0 is "not set".
#[doc(alias = "Matrix4x4_CreateFromQuakeEntity")]
pub fn from_entity(origin: Vec3, angles: Vec3, scale: f32, model: Option<&ModelFile>) -> Affine3A {
    let mut transform = from_axes(origin, Axes::from_angles(flip_alias_pitch(angles, model)));
    if scale != 0.0 {
        transform.matrix3 *= scale;
    }
    transform
}

/// The origin, angles and scale that come nearest to a transform, for an entity with this model. All are finite.
pub fn to_entity(transform: Affine3A, model: Option<&ModelFile>) -> (Vec3, Vec3, f32) {
    let scale = transform.matrix3.x_axis.length();
    if !transform.is_finite() || !scale.is_finite() {
        return (Vec3::ZERO, Vec3::ZERO, 1.0);
    }
    let forward = transform.matrix3.x_axis.normalize_or_zero();
    let left = transform.matrix3.y_axis.normalize_or_zero();
    let up = transform.matrix3.z_axis.normalize_or_zero();
    let degrees = |y, x| libm::atan2f(y, x).to_degrees();
    let level = forward.truncate().length();
    let pitch = degrees(-forward.z, level);
    // When it points straight up or down, yaw and roll turn about the same axis.
    let angles = if level < 1e-4 {
        Vec3::new(pitch, degrees(-left.x, left.y), 0.0)
    } else {
        Vec3::new(pitch, degrees(forward.y, forward.x), degrees(left.z, up.z))
    };
    (transform.translation.into(), flip_alias_pitch(angles, model), scale)
}

/// Adds up transforms, each times its weight, number by number.
pub(crate) fn weighted_sum(terms: impl IntoIterator<Item = (Affine3A, f32)>) -> Affine3A {
    let mut sum = Affine3A::ZERO;
    for (transform, weight) in terms {
        // A term without weight is left out, so that one that is not finite can be replaced.
        if weight != 0.0 {
            sum.matrix3 += transform.matrix3 * weight;
            sum.translation += transform.translation * weight;
        }
    }
    sum
}

/// A transform that flattens space has no inverse, and is given the identity.
pub(crate) fn inverse(transform: Affine3A) -> Affine3A {
    let inverse = transform.inverse();
    if inverse.is_finite() { inverse } else { Affine3A::IDENTITY }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_come_back_from_a_transform_even_when_it_points_straight_up() {
        for angles in [[20.0, 130.0, -35.0], [90.0, 40.0, 10.0], [-90.0, 200.0, 70.0], [170.0, -10.0, 180.0]] {
            let transform = from_entity(Vec3::X, angles.into(), 2.0, None);
            let (origin, found, scale) = to_entity(transform, None);
            assert!(from_entity(origin, found, scale, None).abs_diff_eq(transform, 1e-4), "{angles:?}: {found}");
        }
        assert_eq!(to_entity(Affine3A::NAN, None), (Vec3::ZERO, Vec3::ZERO, 1.0));
    }
}
