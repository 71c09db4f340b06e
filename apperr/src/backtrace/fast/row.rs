//! Runs a function's call frame instructions as far as one address: DWARF 5, section 6.4.2.
//!
//! gimli can do this too, but it tracks every register, in more stack than a small thread has. A walk
//! needs only the frame's address, the return address and the frame pointer.

use super::bytes::Bytes;
use super::entry::Program;
use super::machine::{FRAME_POINTER, STACK_POINTER};

// The `DW_CFA_*` opcodes. The first three have an operand in their low six bits.
const ADVANCE_LOC: u8 = 0x40;
const OFFSET: u8 = 0x80;
const RESTORE: u8 = 0xc0;
const NOP: u8 = 0x00;
const ADVANCE_LOC1: u8 = 0x02;
const ADVANCE_LOC2: u8 = 0x03;
const ADVANCE_LOC4: u8 = 0x04;
const OFFSET_EXTENDED: u8 = 0x05;
const RESTORE_EXTENDED: u8 = 0x06;
const UNDEFINED: u8 = 0x07;
const SAME_VALUE: u8 = 0x08;
const REGISTER: u8 = 0x09;
const REMEMBER_STATE: u8 = 0x0a;
const RESTORE_STATE: u8 = 0x0b;
const DEF_CFA: u8 = 0x0c;
const DEF_CFA_REGISTER: u8 = 0x0d;
const DEF_CFA_OFFSET: u8 = 0x0e;
const DEF_CFA_EXPRESSION: u8 = 0x0f;
const EXPRESSION: u8 = 0x10;
const OFFSET_EXTENDED_SF: u8 = 0x11;
const VAL_EXPRESSION: u8 = 0x16;
const AARCH64_NEGATE_RA_STATE: u8 = 0x2d;
const GNU_ARGS_SIZE: u8 = 0x2e;

/// Compilers remember one row at a time.
const MAX_REMEMBERED: usize = 2;

/// Where the caller's value of a register is.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Saved {
    #[default]
    Unchanged,
    /// On the stack, at this offset from the frame's address.
    At(i32),
    Undefined,
    /// In another register, or wherever an expression says.
    Elsewhere,
}

/// The rules at one address.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    /// The frame's address (its CFA) is this register plus `offset`. `None` if an expression gives it.
    pub(super) base: Option<u16>,
    pub(super) offset: u32,
    pub(super) return_address: Saved,
    pub(super) frame_pointer: Saved,
    pub(super) stack_pointer: Saved,
}

impl Row {
    /// The rules at `distance` bytes into the function, or `None` if an instruction is not understood.
    pub(super) fn at(distance: u64, program: &Program<'_>) -> Option<Self> {
        let mut state = Interpreter {
            program,
            location: 0,
            row: Self::default(),
            initial: Self::default(),
            remembered: [Self::default(); MAX_REMEMBERED],
            depth: 0,
        };
        for mut instructions in [program.shared, program.own] {
            state.initial = state.row;
            while state.location <= distance {
                let Some(opcode) = instructions.byte() else { break };
                state.run(opcode, &mut instructions)?;
            }
        }
        Some(state.row)
    }

    /// `None` for a register that a walk doesn't need.
    fn rule_of(&mut self, register: u64, program: &Program<'_>) -> Option<&mut Saved> {
        match register {
            FRAME_POINTER => Some(&mut self.frame_pointer),
            STACK_POINTER => Some(&mut self.stack_pointer),
            _ => (register == program.return_address).then_some(&mut self.return_address),
        }
    }
}

struct Interpreter<'a> {
    program: &'a Program<'a>,
    /// How far into the function `row` starts.
    location: u64,
    row: Row,
    /// The row that the shared instructions left.
    initial: Row,
    remembered: [Row; MAX_REMEMBERED],
    depth: usize,
}

impl Interpreter<'_> {
    fn run(&mut self, opcode: u8, operands: &mut Bytes<'_>) -> Option<()> {
        let low_bits = u64::from(opcode & 0x3f);
        match if opcode < ADVANCE_LOC { opcode } else { opcode & 0xc0 } {
            ADVANCE_LOC => self.advance(low_bits)?,
            ADVANCE_LOC1 => self.advance(operands.byte()?.into())?,
            ADVANCE_LOC2 => self.advance(u16::from_ne_bytes(operands.array()?).into())?,
            ADVANCE_LOC4 => self.advance(u32::from_ne_bytes(operands.array()?).into())?,

            DEF_CFA => {
                self.row.base = Some(operands.unsigned()?.try_into().ok()?);
                self.row.offset = operands.unsigned()?.try_into().ok()?;
            }
            DEF_CFA_REGISTER => self.row.base = Some(operands.unsigned()?.try_into().ok()?),
            DEF_CFA_OFFSET => self.row.offset = operands.unsigned()?.try_into().ok()?,
            DEF_CFA_EXPRESSION => self.row.base = operands.block().map(|_| None)?,

            OFFSET => self.save(low_bits, operands.unsigned()?.try_into().ok()?)?,
            OFFSET_EXTENDED => {
                self.save(operands.unsigned()?, operands.unsigned()?.try_into().ok()?)?;
            }
            OFFSET_EXTENDED_SF => self.save(operands.unsigned()?, operands.signed()?)?,
            UNDEFINED => self.set(operands.unsigned()?, Saved::Undefined),
            SAME_VALUE => self.set(operands.unsigned()?, Saved::Unchanged),
            REGISTER => {
                self.set(operands.unsigned()?, Saved::Elsewhere);
                operands.unsigned()?;
            }
            EXPRESSION | VAL_EXPRESSION => {
                self.set(operands.unsigned()?, Saved::Elsewhere);
                operands.block()?;
            }
            RESTORE => self.restore(low_bits),
            RESTORE_EXTENDED => self.restore(operands.unsigned()?),

            REMEMBER_STATE => {
                *self.remembered.get_mut(self.depth)? = self.row;
                self.depth += 1;
            }
            RESTORE_STATE => {
                self.depth = self.depth.checked_sub(1)?;
                self.row = *self.remembered.get(self.depth)?;
            }

            NOP => {}
            // Only a landing pad needs the size of the arguments.
            GNU_ARGS_SIZE => _ = operands.unsigned()?,
            // The walk clears a return address's signature whether or not it has one.
            AARCH64_NEGATE_RA_STATE if cfg!(target_arch = "aarch64") => {}
            _ => return None,
        }
        Some(())
    }

    fn advance(&mut self, units: u64) -> Option<()> {
        self.location = self.location.checked_add(units.checked_mul(self.program.code_unit)?)?;
        Some(())
    }

    fn save(&mut self, register: u64, units: i64) -> Option<()> {
        let offset = units.checked_mul(self.program.data_unit)?.try_into().ok()?;
        self.set(register, Saved::At(offset));
        Some(())
    }

    fn restore(&mut self, register: u64) {
        if let Some(&mut saved) = self.initial.rule_of(register, self.program) {
            self.set(register, saved);
        }
    }

    fn set(&mut self, register: u64, saved: Saved) {
        if let Some(rule) = self.row.rule_of(register, self.program) {
            *rule = saved;
        }
    }
}
