//! One table gives a family of messages its enum, its encoder and its decoder, so the two cannot disagree.

/// A `fixed` row is `id => Name as "svc_name" { field: Type = format }`, where `format` is a method of both `Reader` and
/// `Writer`. A `variable` row is `ids => Name as "svc_name"(Type)`: the type writes its own id, and is told which one was
/// read. The quoted name is the one that other engines use, if they have the message, and goes into the documentation.
macro_rules! messages {
    (
        $(#[$doc:meta])* pub enum $family:ident $(<$life:lifetime>)? as $kind:literal from $reader:ty;
        fixed { $($(#[$fixed_doc:meta])* $id:literal => $name:ident $(as $fixed_alias:literal)? $({ $($field:ident: $type:ty = $format:ident),* })?,)* }
        variable { $($(#[$variable_doc:meta])* $ids:pat => $variant:ident $(as $variable_alias:literal)? ($payload:ty),)* }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $family $(<$life>)? {
            $(
                $(#[doc = concat!("This is `", $fixed_alias, "`.")] #[doc(alias = $fixed_alias)])?
                $(#[$fixed_doc])* $name $({ $($field: $type),* })?,
            )*
            $(
                $(#[doc = concat!("This is `", $variable_alias, "`.")] #[doc(alias = $variable_alias)])?
                $(#[$variable_doc])* $variant($payload),
            )*
        }

        impl $(<$life>)? $family $(<$life>)? {
            pub fn encode(&self, out: &mut $crate::Writer) {
                match self {
                    $(Self::$name $({ $($field),* })? => { out.u8($id)$($(.$format(*$field))*)?; })*
                    $(Self::$variant(payload) => payload.encode_message(out),)*
                }
            }

            pub fn decode(from: &mut $reader) -> Result<Self, $crate::WireError> {
                let id = from.u8()?;
                Ok(match id {
                    $($id => Self::$name $({ $($field: from.$format()?),* })?,)*
                    $($ids => Self::$variant(<$payload>::decode_body(id, from)?),)*
                    _ => return Err($crate::WireError::Unknown { kind: $kind, id }),
                })
            }

            /// The message's name, for `cl_shownet` and for errors.
            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$name { .. } => stringify!($name),)*
                    $(Self::$variant(_) => stringify!($variant),)*
                }
            }
        }
    };
}
pub(crate) use messages;

/// The union of the bits whose condition holds.
pub(crate) fn bits_where<const N: usize>(conditions: [(bool, u32); N]) -> u32 {
    conditions.into_iter().fold(0, |bits, (holds, bit)| if holds { bits | bit } else { bits })
}

/// The upper byte, when it is not zero and the protocol can send it.
pub(crate) fn high_byte(value: u16, protocol: crate::Protocol) -> Option<u8> {
    (value > 0xff && protocol.is_wide()).then_some((value >> 8) as u8)
}
