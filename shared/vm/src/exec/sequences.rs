//! The steps that the fast loop knows, and the runs of them that compilers emit most, which it does in one dispatch.
//!
//! A sequence has exactly the effects of its steps in turn. `Put` stores through a pointer to a field. The steps in the
//! last row stand only in sequences: each takes an operand from the step before, which is still in a register.

/// Hands the two lists to another macro.
macro_rules! with_sequences {
    ($user:ident) => {
        $user! {
            steps {
                General Finish AddF SubF MulF DivF BitAndF BitOrF AndF OrF NotF EqF NeF LtF LeF GtF GeF
                AddV SubV MulV MulFV MulVF EqV NeV NotV EqS NeS NotS EqWord NeWord NotWord
                AddI SubI MulI BitAndI BitOrI EqI NeI LtI LeI GtI GeI ConvIToF ConvFToI BoundCheck LoadElement
                Copy CopyV Load LoadV Address Put PutV StoreField StoreFieldV State
                If IfNot IfF IfNotF Goto Call CallWithOne CallWithTwo Return
                Then Else Plus Minus SubFrom Times Mask Follow Set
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
                LoadGeFThen [Load GeF Then] LoadMaskThen [Load Mask Then] LoadEqSThen [Load EqS Then]
                LoadEqWordThen [Load EqWord Then]
                // Two tests joined.
                EqFAndFThen [EqF AndF Then] NeFAndFThen [NeF AndF Then] LtFAndFThen [LtF AndF Then]
                GtFAndFThen [GtF AndF Then] EqFOrFThen [EqF OrF Then] NeFOrFThen [NeF OrF Then]
                LtFOrFThen [LtF OrF Then] GtFOrFThen [GtF OrF Then] GtFLtFOrFThen [GtF LtF OrF Then]
                LoadLtFOrFThen [Load LtF OrF Then] LoadNeFAndFThen [Load NeF AndF Then]
                LoadEqFOrFThen [Load EqF OrF Then]
                // Reading fields.
                LoadFollow [Load Follow] LoadLoadFollow [Load Load Follow] LoadFollowLoad [Load Follow Load]
                LoadLoad [Load Load] LoadLoadPlus [Load Load Plus] LoadLoadV [Load LoadV] LoadVLoadV [LoadV LoadV]
                LoadPlus [Load Plus] LoadMinus [Load Minus] LoadTimes [Load Times] LoadMask [Load Mask]
                LoadSubFrom [Load SubFrom] LoadLtF [Load LtF] LoadGtF [Load GtF] LoadEqF [Load EqF]
                LoadVLoadVAddV [LoadV LoadV AddV] LoadVLoadVSubV [LoadV LoadV SubV] LoadVSubV [LoadV SubV]
                LoadVMulVF [LoadV MulVF] LoadGoto [Load Goto]
                // Writing fields.
                AddressSet [Address Set] AddressPutV [Address PutV] AddressLoad [Address Load]
                AddressSetAddressSet [Address Set Address Set] AddressSetGoto [Address Set Goto]
                AddressSetReturn [Address Set Return] AddFAddressSet [AddF Address Set]
                SubFAddressSet [SubF Address Set] MulFAddressSet [MulF Address Set]
                BitAndFAddressSet [BitAndF Address Set] LoadPlusAddressSet [Load Plus Address Set]
                LoadMinusAddressSet [Load Minus Address Set] LoadBitOrFAddressSet [Load BitOrF Address Set]
                AddFMaskAddressSet [AddF Mask Address Set] AddVAddressPutV [AddV Address PutV] AddFPut [AddF Put]
                SubFPut [SubF Put] BitOrFPut [BitOrF Put]
                // Arithmetic.
                AddFPlus [AddF Plus] AddFMinus [AddF Minus] AddFTimes [AddF Times] AddFMask [AddF Mask]
                SubFPlus [SubF Plus] SubFMinus [SubF Minus] SubFTimes [SubF Times] SubFMask [SubF Mask]
                MulFPlus [MulF Plus] MulFMinus [MulF Minus] MulFTimes [MulF Times] MulFMask [MulF Mask]
                BitAndFPlus [BitAndF Plus] BitAndFMinus [BitAndF Minus] BitAndFTimes [BitAndF Times]
                BitAndFMask [BitAndF Mask] MulFMulFPlus [MulF MulF Plus] MulFMulFSubFrom [MulF MulF SubFrom]
                MulFMulF [MulF MulF] MulFSubFrom [MulF SubFrom] MulFPlusMask [MulF Plus Mask]
                MulFTimesMask [MulF Times Mask] MulFMaskPlus [MulF Mask Plus] AddFMaskPlus [AddF Mask Plus]
                AddFMinusPlus [AddF Minus Plus] DivFMask [DivF Mask] MulVPlus [MulV Plus] MulVFAddV [MulVF AddV]
                MulVFSubV [MulVF SubV] MulFVAddV [MulFV AddV] SubVMulV [SubV MulV] AddFGoto [AddF Goto]
                AddFMaskAddFGoto [AddF Mask AddF Goto] SubFGoto [SubF Goto] CopyGoto [Copy Goto]
                // Calls.
                CopyCopy [Copy Copy] CopyCopyCopy [Copy Copy Copy] CopyCall [Copy Call] CopyVCall [CopyV Call]
                LoadCall [Load Call] AddFCall [AddF Call] SubFCall [SubF Call] SubFCopyCall [SubF Copy Call]
                CopyCopyCall [Copy Copy Call] CopyCopyCopyCall [Copy Copy Copy Call] CopyLoadCall [Copy Load Call]
                StateCall [State Call] StateCopyCall [State Copy Call] CopyReturn [Copy Return]
                AddFReturn [AddF Return] SubFReturn [SubF Return] BitAndFReturn [BitAndF Return]
                MulFMaskReturn [MulF Mask Return] LtFThenReturn [LtF Then Return] GeFThenReturn [GeF Then Return]
                AddFCopy [AddF Copy] SubFCopy [SubF Copy] MulFCopy [MulF Copy] BitAndFCopy [BitAndF Copy]
                CopyAddF [Copy AddF] CopySubF [Copy SubF] CopyLoad [Copy Load]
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
