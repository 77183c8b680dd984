//! The steps that the fast loop knows, and the runs of them that compilers emit most, which it does in one dispatch.
//!
//! A sequence has exactly the effects of its steps in turn. `Then` and `Else` are `IfNot` and `If` on the result of
//! the step before, which is still in a register. `Put` stores through a pointer to a field.

/// Hands the two lists to another macro.
macro_rules! with_sequences {
    ($user:ident) => {
        $user! {
            steps {
                General Finish AddF SubF MulF DivF BitAndF BitOrF AndF OrF NotF EqF NeF LtF LeF GtF GeF
                AddV SubV MulV MulFV MulVF EqV NeV NotV EqS NeS NotS EqWord NeWord NotWord
                AddI SubI MulI BitAndI BitOrI EqI NeI LtI LeI GtI GeI ConvIToF ConvFToI BoundCheck LoadElement
                Copy CopyV Load LoadV Address Put PutV StoreField StoreFieldV State
                If IfNot IfF IfNotF Then Else Goto Call CallWithOne CallWithTwo Return
            }
            sequences {
                // A test and its branch.
                EqFThen [EqF Then] NeFThen [NeF Then] LtFThen [LtF Then] LeFThen [LeF Then] GtFThen [GtF Then]
                GeFThen [GeF Then] BitAndFThen [BitAndF Then] AndFThen [AndF Then] OrFThen [OrF Then]
                NotFThen [NotF Then] EqSThen [EqS Then] NeSThen [NeS Then] NotSThen [NotS Then]
                EqWordThen [EqWord Then] NeWordThen [NeWord Then] NotWordThen [NotWord Then] LtIThen [LtI Then]
                LtFElse [LtF Else] GtFElse [GtF Else] EqFElse [EqF Else] NotWordElse [NotWord Else]
                // A test of a field.
                LoadThen [Load Then] LoadElse [Load Else] LoadEqFThen [Load EqF Then] LoadNeFThen [Load NeF Then]
                LoadLtFThen [Load LtF Then] LoadLeFThen [Load LeF Then] LoadGtFThen [Load GtF Then]
                LoadGeFThen [Load GeF Then] LoadBitAndFThen [Load BitAndF Then] LoadEqSThen [Load EqS Then]
                LoadEqWordThen [Load EqWord Then]
                // Two tests joined.
                EqFAndFThen [EqF AndF Then] NeFAndFThen [NeF AndF Then] LtFAndFThen [LtF AndF Then]
                GtFAndFThen [GtF AndF Then] EqFOrFThen [EqF OrF Then] NeFOrFThen [NeF OrF Then]
                LtFOrFThen [LtF OrF Then] GtFOrFThen [GtF OrF Then]
                // Reading fields.
                LoadLoad [Load Load] LoadLoadLoad [Load Load Load] LoadLoadV [Load LoadV] LoadVLoadV [LoadV LoadV]
                LoadAddress [Load Address] LoadAddF [Load AddF] LoadSubF [Load SubF] LoadMulF [Load MulF]
                LoadBitAndF [Load BitAndF] LoadLtF [Load LtF] LoadGtF [Load GtF] LoadEqF [Load EqF]
                LoadVAddV [LoadV AddV] LoadVSubV [LoadV SubV]
                // Writing fields.
                AddressPut [Address Put] AddressPutV [Address PutV] AddressLoad [Address Load]
                AddressPutAddressPut [Address Put Address Put] AddFAddressPut [AddF Address Put]
                SubFAddressPut [SubF Address Put] MulFAddressPut [MulF Address Put]
                BitAndFAddressPut [BitAndF Address Put] AddVAddressPutV [AddV Address PutV] AddFPut [AddF Put]
                SubFPut [SubF Put] BitOrFPut [BitOrF Put]
                // Arithmetic.
                AddFAddF [AddF AddF] AddFSubF [AddF SubF] AddFMulF [AddF MulF] AddFBitAndF [AddF BitAndF]
                SubFAddF [SubF AddF] SubFSubF [SubF SubF] SubFMulF [SubF MulF] SubFBitAndF [SubF BitAndF]
                MulFAddF [MulF AddF] MulFSubF [MulF SubF] MulFMulF [MulF MulF] MulFBitAndF [MulF BitAndF]
                BitAndFAddF [BitAndF AddF] BitAndFSubF [BitAndF SubF] BitAndFMulF [BitAndF MulF]
                BitAndFBitAndF [BitAndF BitAndF] MulFMulFAddF [MulF MulF AddF] MulFMulFSubF [MulF MulF SubF]
                MulFAddFBitAndF [MulF AddF BitAndF] MulVFAddV [MulVF AddV] MulVFSubV [MulVF SubV]
                MulFVAddV [MulFV AddV] SubVMulV [SubV MulV] AddFGoto [AddF Goto] CopyGoto [Copy Goto]
                PutGoto [Put Goto]
                // Calls.
                CopyCopy [Copy Copy] CopyCopyCopy [Copy Copy Copy] CopyCall [Copy Call] CopyVCall [CopyV Call]
                LoadCall [Load Call] AddFCall [AddF Call] SubFCall [SubF Call] CopyCopyCall [Copy Copy Call]
                CopyReturn [Copy Return] AddFReturn [AddF Return] BitAndFReturn [BitAndF Return] AddFCopy [AddF Copy]
                SubFCopy [SubF Copy] MulFCopy [MulF Copy] BitAndFCopy [BitAndF Copy] CopyAddF [Copy AddF]
                CopySubF [Copy SubF] CopyLoad [Copy Load]
            }
        }
    };
}
pub(super) use with_sequences;

macro_rules! declare {
    (steps { $($step:ident)* } sequences { $($name:ident [$($part:ident)*])* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Step {
            $($step,)*
        }

        /// A step alone, or a sequence.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($step,)*
            $($name,)*
        }

        impl Step {
            pub const ALL: &[Self] = &[$(Self::$step,)*];

            pub const fn alone(self) -> Kind {
                match self {
                    $(Self::$step => Kind::$step,)*
                }
            }
        }

        pub const SEQUENCES: &[(Kind, &[Step])] = &[$((Kind::$name, &[$(Step::$part,)*]),)*];
    };
}

with_sequences!(declare);
