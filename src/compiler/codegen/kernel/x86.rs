//! The encodings of the few x86-64 instructions that kernels use.
//!
//! A vector instruction has a VEX prefix, or an EVEX prefix for 512 bits. Volume 2, chapter 2 of
//! Intel's manual describes them.

/// A register of any kind, by its number, from 0 to 15.
pub type Register = u8;

pub const RAX: Register = 0;
pub const RCX: Register = 1;
pub const RDX: Register = 2;
pub const RSP: Register = 4;
pub const RBP: Register = 5;
pub const RDI: Register = 7;

#[derive(Clone, Copy)]
pub enum Operand {
    Register(Register),
    /// `base + (index << shift) + offset`
    Memory {
        base: Register,
        index: Option<(Register, u8)>,
        offset: i32,
    },
    /// A place in the code, which [`Assembler::aim`] sets.
    Relative,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Bits128,
    Bits256,
    Bits512,
}

/// A mask register that picks the lanes of an instruction. The others are kept, or set to zero.
#[derive(Clone, Copy)]
pub enum Mask {
    None,
    Merge(Register),
    Zero(Register),
}

impl Mask {
    pub fn zeroing(self) -> Self {
        if let Self::Merge(register) = self { Self::Zero(register) } else { self }
    }
}

/// An implied prefix, an opcode map, and the opcode in that map.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Opcode(u8, u8, u8);

const NO_PREFIX: u8 = 0;
const P66: u8 = 1;
const PF3: u8 = 2;
const PF2: u8 = 3;
const M0F: u8 = 1;
const M0F38: u8 = 2;
const M0F3A: u8 = 3;

pub const VMOVDQU_LOAD: Opcode = Opcode(PF3, M0F, 0x6f);
pub const VMOVDQU_STORE: Opcode = Opcode(PF3, M0F, 0x7f);
pub const VMOVQ_STORE: Opcode = Opcode(P66, M0F, 0x7e);
pub const VPBROADCASTQ: Opcode = Opcode(P66, M0F38, 0x59);
pub const VPMOVZXBQ: Opcode = Opcode(P66, M0F38, 0x32);
pub const VPERMQ: Opcode = Opcode(P66, M0F3A, 0x00);
pub const VPADDQ: Opcode = Opcode(P66, M0F, 0xd4);
pub const VPSUBQ: Opcode = Opcode(P66, M0F, 0xfb);
pub const VPMULDQ: Opcode = Opcode(P66, M0F38, 0x28);
pub const VPMULUDQ: Opcode = Opcode(P66, M0F, 0xf4);
pub const VPAND: Opcode = Opcode(P66, M0F, 0xdb);
pub const VPOR: Opcode = Opcode(P66, M0F, 0xeb);
pub const VPXOR: Opcode = Opcode(P66, M0F, 0xef);
pub const VPCMPEQQ: Opcode = Opcode(P66, M0F38, 0x29);
pub const VPCMPGTQ: Opcode = Opcode(P66, M0F38, 0x37);
pub const VADDPD: Opcode = Opcode(P66, M0F, 0x58);
pub const VSUBPD: Opcode = Opcode(P66, M0F, 0x5c);
pub const VMULPD: Opcode = Opcode(P66, M0F, 0x59);
pub const VDIVPD: Opcode = Opcode(P66, M0F, 0x5e);
pub const VROUNDPD: Opcode = Opcode(P66, M0F3A, 0x09);
/// In place of its first register, this takes [`LEFT`] or [`RIGHT`].
pub const VPSHIFTQ: Opcode = Opcode(P66, M0F, 0x73);
pub const LEFT: u8 = 6;
pub const RIGHT: u8 = 2;

// AVX2 only.
pub const VBLENDVPD: Opcode = Opcode(P66, M0F3A, 0x4b);
pub const VPTEST: Opcode = Opcode(P66, M0F38, 0x17);

// AVX-512 only.
pub const VMOVDQU8_LOAD: Opcode = Opcode(PF2, M0F, 0x6f);
pub const VMOVDQU8_STORE: Opcode = Opcode(PF2, M0F, 0x7f);
pub const VPMINSQ: Opcode = Opcode(P66, M0F38, 0x39);
pub const VPMAXSQ: Opcode = Opcode(P66, M0F38, 0x3d);
pub const VPMOVM2Q: Opcode = Opcode(PF3, M0F38, 0x38);
pub const VPTERNLOGQ: Opcode = Opcode(P66, M0F3A, 0x25);
pub const VPTESTMQ: Opcode = Opcode(P66, M0F38, 0x27);
pub const VSHUFI64X2: Opcode = Opcode(P66, M0F3A, 0x43);
pub const KMOVQ: Opcode = Opcode(PF2, M0F, 0x92);
pub const KORTESTW: Opcode = Opcode(NO_PREFIX, M0F, 0x98);

/// Opcodes of `OP register, operand` on words.
pub const MOV_LOAD: u8 = 0x8b;
pub const MOV_STORE: u8 = 0x89;
pub const LEA: u8 = 0x8d;
pub const CMP: u8 = 0x3b;
pub const SUB: u8 = 0x2b;
pub const XOR: u8 = 0x33;
/// In place of its register, this takes [`SHL`] or [`SHR`].
pub const SHIFT_BY_RCX: u8 = 0xd3;
pub const SHL: u8 = 4;
pub const SHR: u8 = 5;

pub const JUMP_IF_ZERO: u8 = 0x84;
pub const JUMP_IF_NOT_ZERO: u8 = 0x85;
pub const JUMP_IF_NOT_ABOVE: u8 = 0x86;

#[derive(Default)]
pub struct Assembler {
    pub code: Vec<u8>,
}

impl Assembler {
    /// `OP register, source, operand`. An instruction that has no `source` takes 0 for it.
    pub fn vector(
        &mut self,
        width: Width,
        opcode: Opcode,
        register: Register,
        source: Register,
        operand: Operand,
    ) {
        if width == Width::Bits512 {
            return self.evex(opcode, register, source, operand, Mask::None);
        }
        let Opcode(prefix, map, byte) = opcode;
        let extensions = (!extension_bits(register, operand) & 0b111) << 5;
        let source_and_prefix = (!source & 0b1111) << 3 | prefix;
        let is_wide = [VPERMQ, VMOVQ_STORE, KMOVQ].contains(&opcode);
        let size = u8::from(is_wide) << 7 | u8::from(width == Width::Bits256) << 2;
        self.code.extend([0xc4, extensions | map, size | source_and_prefix]);
        self.code.push(byte);
        self.operands(register, operand);
    }

    /// The same on 512 bits, in the lanes of a mask.
    pub fn evex(
        &mut self,
        opcode: Opcode,
        register: Register,
        source: Register,
        operand: Operand,
        mask: Mask,
    ) {
        let Opcode(prefix, map, byte) = opcode;
        // The bits that are always set say that no register's number is above 15.
        let extensions = (!extension_bits(register, operand) & 0b111) << 5 | 1 << 4;
        let is_wide = ![VMOVDQU8_LOAD, VMOVDQU8_STORE].contains(&opcode);
        let source_and_prefix = u8::from(is_wide) << 7 | (!source & 0b1111) << 3 | 1 << 2 | prefix;
        let mask = match mask {
            Mask::None => 0,
            Mask::Merge(mask) => mask,
            Mask::Zero(mask) => 1 << 7 | mask,
        };
        self.code.extend([0x62, extensions | map, source_and_prefix, 1 << 6 | 1 << 3 | mask, byte]);
        self.operands(register, operand);
    }

    pub fn on_masks(&mut self, opcode: Opcode, mask: Register, other: Register) {
        self.vector(Width::Bits128, opcode, mask, 0, Operand::Register(other));
    }

    /// The byte that ends some vector instructions.
    pub fn immediate(&mut self, byte: u8) {
        self.code.push(byte);
    }

    pub fn scalar(&mut self, opcode: u8, register: Register, operand: Operand) {
        self.code.extend([0x48 | extension_bits(register, operand), opcode]);
        self.operands(register, operand);
    }

    pub fn load_constant(&mut self, register: Register, number: i64) {
        self.code.extend([0x48 | register >> 3, 0xb8 | register & 7]);
        self.code.extend(number.to_le_bytes());
    }

    pub fn push(&mut self, register: Register) {
        self.code.extend((register > 7).then_some(0x41));
        self.code.push(0x50 | register & 7);
    }

    pub fn pop(&mut self, register: Register) {
        self.code.extend((register > 7).then_some(0x41));
        self.code.push(0x58 | register & 7);
    }

    /// A conditional jump, whose target [`Self::aim`] sets. Gives the offset of its end.
    pub fn jump(&mut self, condition: u8) -> usize {
        self.code.extend([0x0f, condition, 0, 0, 0, 0]);
        self.code.len()
    }

    pub fn jump_always(&mut self) -> usize {
        self.code.extend([0xe9, 0, 0, 0, 0]);
        self.code.len()
    }

    pub fn aim(&mut self, jump: usize, target: usize) {
        self.code[jump - 4..jump].copy_from_slice(&(target as i32 - jump as i32).to_le_bytes());
    }

    /// Without this, the SSE instructions that follow are slow on some processors.
    pub fn vzeroupper(&mut self) {
        self.code.extend([0xc5, 0xf8, 0x77]);
    }

    pub fn ret(&mut self) {
        self.code.push(0xc3);
    }

    /// The ModRM byte, and for memory the SIB byte and the offset.
    fn operands(&mut self, register: Register, operand: Operand) {
        let register = (register & 7) << 3;
        match operand {
            Operand::Register(other) => self.code.push(0xc0 | register | other & 7),
            Operand::Relative => self.code.extend([register | RBP, 0, 0, 0, 0]),
            Operand::Memory { base, index, offset } => {
                let (index, shift) = index.unwrap_or((RSP, 0));
                let has_offset = offset != 0 || base & 7 == RBP;
                self.code.push(u8::from(has_offset) << 7 | register | 0b100);
                self.code.push(shift << 6 | (index & 7) << 3 | base & 7);
                self.code.extend(offset.to_le_bytes().into_iter().filter(|_| has_offset));
            }
        }
    }
}

/// The high bits of the register, the index and the base, which go in the prefix.
fn extension_bits(register: Register, operand: Operand) -> u8 {
    let (index, base) = match operand {
        Operand::Register(other) => (0, other),
        Operand::Relative => (0, 0),
        Operand::Memory { base, index, .. } => (index.map_or(0, |index| index.0), base),
    };
    (register >> 3) << 2 | (index >> 3) << 1 | base >> 3
}
