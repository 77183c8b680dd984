//! Every opcode, with its number and what its three operands mean: id's 66, then Hexen II's and FTE's.
//!
//! A suffix names the operand types: F float, V vector, S string, E entity, I int, U unsigned, D double, P pointer.
//! Quirks: the original comparisons give a float and FTE's give an int. `STOREP` and `LOADP` take an index, counted
//! in words (in elements for the 8- and 16-bit forms). `RETURN` and `CALLnH` copy three words whatever the type.

use crate::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Unused,
    /// A global that is read.
    In(Type),
    /// A global that is written.
    Out(Type),
    /// A global that is read, then written.
    Update(Type),
    /// The first global of an array, which another operand indexes.
    Array,
    /// A signed distance in statements, from this one.
    Jump,
    /// The operand is the value itself.
    Number,
}

impl Operand {
    pub const fn is_global(self) -> bool {
        matches!(self, Self::In(_) | Self::Out(_) | Self::Update(_) | Self::Array)
    }
}

macro_rules! opcodes {
    ($($number:literal $variant:ident $name:literal $operands:tt)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum Op {
            $($variant = $number,)*
        }

        const TABLE: &[(Op, &str, [Operand; 3])] = {
            use Operand::*;
            use Type::*;
            &[$((Op::$variant, $name, $operands),)*]
        };
    };
}

impl Op {
    pub fn from_number(number: u32) -> Option<Self> {
        TABLE.get(number as usize).map(|row| row.0)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// The name that FTEQCC's listings use.
    pub const fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub const fn operands(self) -> [Operand; 3] {
        TABLE[self as usize].2
    }

    /// Whether every engine runs it.
    pub const fn is_original(self) -> bool {
        self as u16 <= Self::BitOrF as u16
    }

    /// `CALLn`, for up to eight arguments.
    pub fn call(arguments: usize) -> Option<Self> {
        Self::all().skip(Self::Call0 as usize).take(crate::MAX_PARMS + 1).nth(arguments)
    }

    /// How many arguments a call passes; `None` for other opcodes.
    pub fn call_arguments(self) -> Option<usize> {
        if (Self::Call0..=Self::Call8).contains(&self) {
            Some(self as usize - Self::Call0 as usize)
        } else if (Self::Call1H..=Self::Call8H).contains(&self) {
            Some(self as usize - Self::Call1H as usize + 1)
        } else {
            None
        }
    }
}

opcodes! {
    0 Done "DONE" [In(Vector), Unused, Unused]
    1 MulF "MUL_F" [In(Float), In(Float), Out(Float)]
    2 MulV "MUL_V" [In(Vector), In(Vector), Out(Float)]
    3 MulFV "MUL_FV" [In(Float), In(Vector), Out(Vector)]
    4 MulVF "MUL_VF" [In(Vector), In(Float), Out(Vector)]
    5 DivF "DIV_F" [In(Float), In(Float), Out(Float)]
    6 AddF "ADD_F" [In(Float), In(Float), Out(Float)]
    7 AddV "ADD_V" [In(Vector), In(Vector), Out(Vector)]
    8 SubF "SUB_F" [In(Float), In(Float), Out(Float)]
    9 SubV "SUB_V" [In(Vector), In(Vector), Out(Vector)]
    10 EqF "EQ_F" [In(Float), In(Float), Out(Float)]
    11 EqV "EQ_V" [In(Vector), In(Vector), Out(Float)]
    12 EqS "EQ_S" [In(String), In(String), Out(Float)]
    13 EqE "EQ_E" [In(Entity), In(Entity), Out(Float)]
    14 EqFnc "EQ_FNC" [In(Function), In(Function), Out(Float)]
    15 NeF "NE_F" [In(Float), In(Float), Out(Float)]
    16 NeV "NE_V" [In(Vector), In(Vector), Out(Float)]
    17 NeS "NE_S" [In(String), In(String), Out(Float)]
    18 NeE "NE_E" [In(Entity), In(Entity), Out(Float)]
    19 NeFnc "NE_FNC" [In(Function), In(Function), Out(Float)]
    20 LeF "LE_F" [In(Float), In(Float), Out(Float)]
    21 GeF "GE_F" [In(Float), In(Float), Out(Float)]
    22 LtF "LT_F" [In(Float), In(Float), Out(Float)]
    23 GtF "GT_F" [In(Float), In(Float), Out(Float)]
    24 LoadF "LOAD_F" [In(Entity), In(Field), Out(Float)]
    25 LoadV "LOAD_V" [In(Entity), In(Field), Out(Vector)]
    26 LoadS "LOAD_S" [In(Entity), In(Field), Out(String)]
    27 LoadEnt "LOAD_ENT" [In(Entity), In(Field), Out(Entity)]
    28 LoadFld "LOAD_FLD" [In(Entity), In(Field), Out(Field)]
    29 LoadFnc "LOAD_FNC" [In(Entity), In(Field), Out(Function)]
    30 Address "ADDRESS" [In(Entity), In(Field), Out(Pointer)]
    31 StoreF "STORE_F" [In(Float), Out(Float), Unused]
    32 StoreV "STORE_V" [In(Vector), Out(Vector), Unused]
    33 StoreS "STORE_S" [In(String), Out(String), Unused]
    34 StoreEnt "STORE_ENT" [In(Entity), Out(Entity), Unused]
    35 StoreFld "STORE_FLD" [In(Field), Out(Field), Unused]
    36 StoreFnc "STORE_FNC" [In(Function), Out(Function), Unused]
    37 StorePF "STOREP_F" [In(Float), In(Pointer), In(Int)]
    38 StorePV "STOREP_V" [In(Vector), In(Pointer), In(Int)]
    39 StorePS "STOREP_S" [In(String), In(Pointer), In(Int)]
    40 StorePEnt "STOREP_ENT" [In(Entity), In(Pointer), In(Int)]
    41 StorePFld "STOREP_FLD" [In(Field), In(Pointer), In(Int)]
    42 StorePFnc "STOREP_FNC" [In(Function), In(Pointer), In(Int)]
    43 Return "RETURN" [In(Vector), Unused, Unused]
    44 NotF "NOT_F" [In(Float), Unused, Out(Float)]
    45 NotV "NOT_V" [In(Vector), Unused, Out(Float)]
    46 NotS "NOT_S" [In(String), Unused, Out(Float)]
    47 NotEnt "NOT_ENT" [In(Entity), Unused, Out(Float)]
    48 NotFnc "NOT_FNC" [In(Function), Unused, Out(Float)]
    49 If "IF" [In(Int), Jump, Unused]
    50 IfNot "IFNOT" [In(Int), Jump, Unused]
    51 Call0 "CALL0" [In(Function), Unused, Unused]
    52 Call1 "CALL1" [In(Function), Unused, Unused]
    53 Call2 "CALL2" [In(Function), Unused, Unused]
    54 Call3 "CALL3" [In(Function), Unused, Unused]
    55 Call4 "CALL4" [In(Function), Unused, Unused]
    56 Call5 "CALL5" [In(Function), Unused, Unused]
    57 Call6 "CALL6" [In(Function), Unused, Unused]
    58 Call7 "CALL7" [In(Function), Unused, Unused]
    59 Call8 "CALL8" [In(Function), Unused, Unused]
    60 State "STATE" [In(Float), In(Function), Unused]
    61 Goto "GOTO" [Jump, Unused, Unused]
    62 AndF "AND_F" [In(Float), In(Float), Out(Float)]
    63 OrF "OR_F" [In(Float), In(Float), Out(Float)]
    64 BitAndF "BITAND_F" [In(Float), In(Float), Out(Float)]
    65 BitOrF "BITOR_F" [In(Float), In(Float), Out(Float)]
    66 MulStoreF "MULSTORE_F" [In(Float), Update(Float), Unused]
    67 MulStoreVF "MULSTORE_VF" [In(Float), Update(Vector), Unused]
    68 MulStorePF "MULSTOREP_F" [In(Float), In(Pointer), Out(Float)]
    69 MulStorePVF "MULSTOREP_VF" [In(Float), In(Pointer), Out(Vector)]
    70 DivStoreF "DIVSTORE_F" [In(Float), Update(Float), Unused]
    71 DivStorePF "DIVSTOREP_F" [In(Float), In(Pointer), Out(Float)]
    72 AddStoreF "ADDSTORE_F" [In(Float), Update(Float), Unused]
    73 AddStoreV "ADDSTORE_V" [In(Vector), Update(Vector), Unused]
    74 AddStorePF "ADDSTOREP_F" [In(Float), In(Pointer), Out(Float)]
    75 AddStorePV "ADDSTOREP_V" [In(Vector), In(Pointer), Out(Vector)]
    76 SubStoreF "SUBSTORE_F" [In(Float), Update(Float), Unused]
    77 SubStoreV "SUBSTORE_V" [In(Vector), Update(Vector), Unused]
    78 SubStorePF "SUBSTOREP_F" [In(Float), In(Pointer), Out(Float)]
    79 SubStorePV "SUBSTOREP_V" [In(Vector), In(Pointer), Out(Vector)]
    80 FetchGblF "FETCH_GBL_F" [Array, In(Float), Out(Float)]
    81 FetchGblV "FETCH_GBL_V" [Array, In(Float), Out(Vector)]
    82 FetchGblS "FETCH_GBL_S" [Array, In(Float), Out(String)]
    83 FetchGblE "FETCH_GBL_E" [Array, In(Float), Out(Entity)]
    84 FetchGblFnc "FETCH_GBL_FNC" [Array, In(Float), Out(Function)]
    85 CState "CSTATE" [In(Float), In(Float), Unused]
    86 CWState "CWSTATE" [In(Float), In(Float), Unused]
    87 ThinkTime "THINKTIME" [In(Entity), In(Float), Unused]
    88 BitSetStoreF "BITSETSTORE_F" [In(Float), Update(Float), Unused]
    89 BitSetStorePF "BITSETSTOREP_F" [In(Float), In(Pointer), Unused]
    90 BitClrStoreF "BITCLRSTORE_F" [In(Float), Update(Float), Unused]
    91 BitClrStorePF "BITCLRSTOREP_F" [In(Float), In(Pointer), Unused]
    92 Rand0 "RAND0" [Unused, Unused, Out(Float)]
    93 Rand1 "RAND1" [In(Float), Unused, Out(Float)]
    94 Rand2 "RAND2" [In(Float), In(Float), Out(Float)]
    95 RandV0 "RANDV0" [Unused, Unused, Out(Vector)]
    96 RandV1 "RANDV1" [In(Vector), Unused, Out(Vector)]
    97 RandV2 "RANDV2" [In(Vector), In(Vector), Out(Vector)]
    98 SwitchF "SWITCH_F" [In(Float), Jump, Unused]
    99 SwitchV "SWITCH_V" [In(Vector), Jump, Unused]
    100 SwitchS "SWITCH_S" [In(String), Jump, Unused]
    101 SwitchE "SWITCH_E" [In(Entity), Jump, Unused]
    102 SwitchFnc "SWITCH_FNC" [In(Function), Jump, Unused]
    103 Case "CASE" [In(Variant), Jump, Unused]
    104 CaseRange "CASERANGE" [In(Variant), In(Variant), Jump]
    105 Call1H "CALL1H" [In(Function), In(Vector), Unused]
    106 Call2H "CALL2H" [In(Function), In(Vector), In(Vector)]
    107 Call3H "CALL3H" [In(Function), In(Vector), In(Vector)]
    108 Call4H "CALL4H" [In(Function), In(Vector), In(Vector)]
    109 Call5H "CALL5H" [In(Function), In(Vector), In(Vector)]
    110 Call6H "CALL6H" [In(Function), In(Vector), In(Vector)]
    111 Call7H "CALL7H" [In(Function), In(Vector), In(Vector)]
    112 Call8H "CALL8H" [In(Function), In(Vector), In(Vector)]
    113 StoreI "STORE_I" [In(Int), Out(Int), Unused]
    114 StoreIF "STORE_IF" [In(Int), Out(Float), Unused]
    115 StoreFI "STORE_FI" [In(Float), Out(Int), Unused]
    116 AddI "ADD_I" [In(Int), In(Int), Out(Int)]
    117 AddFI "ADD_FI" [In(Float), In(Int), Out(Float)]
    118 AddIF "ADD_IF" [In(Int), In(Float), Out(Float)]
    119 SubI "SUB_I" [In(Int), In(Int), Out(Int)]
    120 SubFI "SUB_FI" [In(Float), In(Int), Out(Float)]
    121 SubIF "SUB_IF" [In(Int), In(Float), Out(Float)]
    122 ConvIToF "CONV_ITOF" [In(Int), Unused, Out(Float)]
    123 ConvFToI "CONV_FTOI" [In(Float), Unused, Out(Int)]
    124 LoadPIToF "LOADP_ITOF" [In(Pointer), Unused, Out(Float)]
    125 LoadPFToI "LOADP_FTOI" [In(Pointer), Unused, Out(Int)]
    126 LoadI "LOAD_I" [In(Entity), In(Field), Out(Int)]
    127 StorePI "STOREP_I" [In(Int), In(Pointer), In(Int)]
    128 StorePIF "STOREP_IF" [In(Int), In(Pointer), In(Int)]
    129 StorePFI "STOREP_FI" [In(Float), In(Pointer), In(Int)]
    130 BitAndI "BITAND_I" [In(Int), In(Int), Out(Int)]
    131 BitOrI "BITOR_I" [In(Int), In(Int), Out(Int)]
    132 MulI "MUL_I" [In(Int), In(Int), Out(Int)]
    133 DivI "DIV_I" [In(Int), In(Int), Out(Int)]
    134 EqI "EQ_I" [In(Int), In(Int), Out(Int)]
    135 NeI "NE_I" [In(Int), In(Int), Out(Int)]
    136 IfNotS "IFNOT_S" [In(String), Jump, Unused]
    137 IfS "IF_S" [In(String), Jump, Unused]
    138 NotI "NOT_I" [In(Int), Unused, Out(Int)]
    139 DivVF "DIV_VF" [In(Vector), In(Float), Out(Vector)]
    140 BitXorI "BITXOR_I" [In(Int), In(Int), Out(Int)]
    141 RShiftI "RSHIFT_I" [In(Int), In(Int), Out(Int)]
    142 LShiftI "LSHIFT_I" [In(Int), In(Int), Out(Int)]
    143 GlobalAddress "GLOBALADDRESS" [Array, In(Int), Out(Pointer)]
    144 AddPIW "ADD_PIW" [In(Pointer), In(Int), Out(Pointer)]
    145 LoadAF "LOADA_F" [Array, In(Int), Out(Float)]
    146 LoadAV "LOADA_V" [Array, In(Int), Out(Vector)]
    147 LoadAS "LOADA_S" [Array, In(Int), Out(String)]
    148 LoadAEnt "LOADA_ENT" [Array, In(Int), Out(Entity)]
    149 LoadAFld "LOADA_FLD" [Array, In(Int), Out(Field)]
    150 LoadAFnc "LOADA_FNC" [Array, In(Int), Out(Function)]
    151 LoadAI "LOADA_I" [Array, In(Int), Out(Int)]
    152 StoreP "STORE_P" [In(Pointer), Out(Pointer), Unused]
    153 LoadP "LOAD_P" [In(Entity), In(Field), Out(Pointer)]
    154 LoadPF "LOADP_F" [In(Pointer), In(Int), Out(Float)]
    155 LoadPV "LOADP_V" [In(Pointer), In(Int), Out(Vector)]
    156 LoadPS "LOADP_S" [In(Pointer), In(Int), Out(String)]
    157 LoadPEnt "LOADP_ENT" [In(Pointer), In(Int), Out(Entity)]
    158 LoadPFld "LOADP_FLD" [In(Pointer), In(Int), Out(Field)]
    159 LoadPFnc "LOADP_FNC" [In(Pointer), In(Int), Out(Function)]
    160 LoadPI "LOADP_I" [In(Pointer), In(Int), Out(Int)]
    161 LeI "LE_I" [In(Int), In(Int), Out(Int)]
    162 GeI "GE_I" [In(Int), In(Int), Out(Int)]
    163 LtI "LT_I" [In(Int), In(Int), Out(Int)]
    164 GtI "GT_I" [In(Int), In(Int), Out(Int)]
    165 LeIF "LE_IF" [In(Int), In(Float), Out(Int)]
    166 GeIF "GE_IF" [In(Int), In(Float), Out(Int)]
    167 LtIF "LT_IF" [In(Int), In(Float), Out(Int)]
    168 GtIF "GT_IF" [In(Int), In(Float), Out(Int)]
    169 LeFI "LE_FI" [In(Float), In(Int), Out(Int)]
    170 GeFI "GE_FI" [In(Float), In(Int), Out(Int)]
    171 LtFI "LT_FI" [In(Float), In(Int), Out(Int)]
    172 GtFI "GT_FI" [In(Float), In(Int), Out(Int)]
    173 EqIF "EQ_IF" [In(Int), In(Float), Out(Int)]
    174 EqFI "EQ_FI" [In(Float), In(Int), Out(Int)]
    175 AddSF "ADD_SF" [In(String), In(Float), Out(String)]
    176 SubS "SUB_S" [In(String), In(String), Out(Int)]
    177 StorePC "STOREP_C" [In(Float), In(Pointer), In(Int)]
    178 LoadPC "LOADP_C" [In(Pointer), In(Float), Out(Float)]
    179 MulIF "MUL_IF" [In(Int), In(Float), Out(Float)]
    180 MulFI "MUL_FI" [In(Float), In(Int), Out(Float)]
    181 MulVI "MUL_VI" [In(Vector), In(Int), Out(Vector)]
    182 MulIV "MUL_IV" [In(Int), In(Vector), Out(Vector)]
    183 DivIF "DIV_IF" [In(Int), In(Float), Out(Float)]
    184 DivFI "DIV_FI" [In(Float), In(Int), Out(Float)]
    185 BitAndIF "BITAND_IF" [In(Int), In(Float), Out(Int)]
    186 BitOrIF "BITOR_IF" [In(Int), In(Float), Out(Int)]
    187 BitAndFI "BITAND_FI" [In(Float), In(Int), Out(Int)]
    188 BitOrFI "BITOR_FI" [In(Float), In(Int), Out(Int)]
    189 AndI "AND_I" [In(Int), In(Int), Out(Int)]
    190 OrI "OR_I" [In(Int), In(Int), Out(Int)]
    191 AndIF "AND_IF" [In(Int), In(Float), Out(Int)]
    192 OrIF "OR_IF" [In(Int), In(Float), Out(Int)]
    193 AndFI "AND_FI" [In(Float), In(Int), Out(Int)]
    194 OrFI "OR_FI" [In(Float), In(Int), Out(Int)]
    195 NeIF "NE_IF" [In(Int), In(Float), Out(Int)]
    196 NeFI "NE_FI" [In(Float), In(Int), Out(Int)]
    197 GStorePI "GSTOREP_I" [In(Int), In(Int), Unused]
    198 GStorePF "GSTOREP_F" [In(Float), In(Int), Unused]
    199 GStorePEnt "GSTOREP_ENT" [In(Entity), In(Int), Unused]
    200 GStorePFld "GSTOREP_FLD" [In(Field), In(Int), Unused]
    201 GStorePS "GSTOREP_S" [In(String), In(Int), Unused]
    202 GStorePFnc "GSTOREP_FNC" [In(Function), In(Int), Unused]
    203 GStorePV "GSTOREP_V" [In(Vector), In(Int), Unused]
    204 GAddress "GADDRESS" [In(Int), In(Float), Out(Pointer)]
    205 GLoadI "GLOAD_I" [In(Int), Unused, Out(Int)]
    206 GLoadF "GLOAD_F" [In(Int), Unused, Out(Float)]
    207 GLoadFld "GLOAD_FLD" [In(Int), Unused, Out(Field)]
    208 GLoadEnt "GLOAD_ENT" [In(Int), Unused, Out(Entity)]
    209 GLoadS "GLOAD_S" [In(Int), Unused, Out(String)]
    210 GLoadFnc "GLOAD_FNC" [In(Int), Unused, Out(Function)]
    211 BoundCheck "BOUNDCHECK" [In(Int), Number, Number]
    212 Unused "UNUSED" [Unused, Unused, Unused]
    213 Push "PUSH" [In(Int), Unused, Out(Pointer)]
    214 Pop "POP" [In(Int), Unused, Unused]
    215 SwitchI "SWITCH_I" [In(Int), Jump, Unused]
    216 GLoadV "GLOAD_V" [In(Int), Unused, Out(Vector)]
    217 IfF "IF_F" [In(Float), Jump, Unused]
    218 IfNotF "IFNOT_F" [In(Float), Jump, Unused]
    219 StoreFieldV "STOREF_V" [In(Entity), In(Field), In(Vector)]
    220 StoreFieldF "STOREF_F" [In(Entity), In(Field), In(Float)]
    221 StoreFieldS "STOREF_S" [In(Entity), In(Field), In(String)]
    222 StoreFieldI "STOREF_I" [In(Entity), In(Field), In(Int)]
    223 StorePI8 "STOREP_I8" [In(Int), In(Pointer), In(Int)]
    224 LoadPU8 "LOADP_U8" [In(Pointer), In(Int), Out(Int)]
    225 LeU "LE_U" [In(Int), In(Int), Out(Int)]
    226 LtU "LT_U" [In(Int), In(Int), Out(Int)]
    227 DivU "DIV_U" [In(Int), In(Int), Out(Int)]
    228 RShiftU "RSHIFT_U" [In(Int), In(Int), Out(Int)]
    229 AddI64 "ADD_I64" [In(Int64), In(Int64), Out(Int64)]
    230 SubI64 "SUB_I64" [In(Int64), In(Int64), Out(Int64)]
    231 MulI64 "MUL_I64" [In(Int64), In(Int64), Out(Int64)]
    232 DivI64 "DIV_I64" [In(Int64), In(Int64), Out(Int64)]
    233 BitAndI64 "BITAND_I64" [In(Int64), In(Int64), Out(Int64)]
    234 BitOrI64 "BITOR_I64" [In(Int64), In(Int64), Out(Int64)]
    235 BitXorI64 "BITXOR_I64" [In(Int64), In(Int64), Out(Int64)]
    236 LShiftI64I "LSHIFT_I64I" [In(Int64), In(Int), Out(Int64)]
    237 RShiftI64I "RSHIFT_I64I" [In(Int64), In(Int), Out(Int64)]
    238 LeI64 "LE_I64" [In(Int64), In(Int64), Out(Int)]
    239 LtI64 "LT_I64" [In(Int64), In(Int64), Out(Int)]
    240 EqI64 "EQ_I64" [In(Int64), In(Int64), Out(Int)]
    241 NeI64 "NE_I64" [In(Int64), In(Int64), Out(Int)]
    242 LeU64 "LE_U64" [In(Int64), In(Int64), Out(Int)]
    243 LtU64 "LT_U64" [In(Int64), In(Int64), Out(Int)]
    244 DivU64 "DIV_U64" [In(Int64), In(Int64), Out(Int64)]
    245 RShiftU64I "RSHIFT_U64I" [In(Int64), In(Int), Out(Int64)]
    246 StoreI64 "STORE_I64" [In(Int64), Out(Int64), Unused]
    247 StorePI64 "STOREP_I64" [In(Int64), In(Pointer), In(Int)]
    248 StoreFieldI64 "STOREF_I64" [In(Entity), In(Field), In(Int64)]
    249 LoadI64 "LOAD_I64" [In(Entity), In(Field), Out(Int64)]
    250 LoadAI64 "LOADA_I64" [Array, In(Int), Out(Int64)]
    251 LoadPI64 "LOADP_I64" [In(Pointer), In(Int), Out(Int64)]
    252 ConvUI64 "CONV_UI64" [In(Int), Unused, Out(Int64)]
    253 ConvII64 "CONV_II64" [In(Int), Unused, Out(Int64)]
    254 ConvI64I "CONV_I64I" [In(Int64), Unused, Out(Int)]
    255 ConvFD "CONV_FD" [In(Float), Unused, Out(Double)]
    256 ConvDF "CONV_DF" [In(Double), Unused, Out(Float)]
    257 ConvI64F "CONV_I64F" [In(Int64), Unused, Out(Float)]
    258 ConvFI64 "CONV_FI64" [In(Float), Unused, Out(Int64)]
    259 ConvI64D "CONV_I64D" [In(Int64), Unused, Out(Double)]
    260 ConvDI64 "CONV_DI64" [In(Double), Unused, Out(Int64)]
    261 AddD "ADD_D" [In(Double), In(Double), Out(Double)]
    262 SubD "SUB_D" [In(Double), In(Double), Out(Double)]
    263 MulD "MUL_D" [In(Double), In(Double), Out(Double)]
    264 DivD "DIV_D" [In(Double), In(Double), Out(Double)]
    265 LeD "LE_D" [In(Double), In(Double), Out(Int)]
    266 LtD "LT_D" [In(Double), In(Double), Out(Int)]
    267 EqD "EQ_D" [In(Double), In(Double), Out(Int)]
    268 NeD "NE_D" [In(Double), In(Double), Out(Int)]
    269 StorePI16 "STOREP_I16" [In(Int), In(Pointer), In(Int)]
    270 LoadPI16 "LOADP_I16" [In(Pointer), In(Int), Out(Int)]
    271 LoadPU16 "LOADP_U16" [In(Pointer), In(Int), Out(Int)]
    272 LoadPI8 "LOADP_I8" [In(Pointer), In(Int), Out(Int)]
    273 BitExtendI "BITEXTEND_I" [In(Int), In(Int), Out(Int)]
    274 BitExtendU "BITEXTEND_U" [In(Int), In(Int), Out(Int)]
    275 BitCopyI "BITCOPY_I" [In(Int), In(Int), Update(Int)]
    276 ConvUF "CONV_UF" [In(Int), Unused, Out(Float)]
    277 ConvFU "CONV_FU" [In(Float), Unused, Out(Int)]
    278 ConvU64D "CONV_U64D" [In(Int64), Unused, Out(Double)]
    279 ConvDU64 "CONV_DU64" [In(Double), Unused, Out(Int64)]
    280 ConvU64F "CONV_U64F" [In(Int64), Unused, Out(Float)]
    281 ConvFU64 "CONV_FU64" [In(Float), Unused, Out(Int64)]
}
