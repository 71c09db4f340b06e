//! Checks our reading of the tables against gimli's, in more functions than any stack passes through.
//!
//! Whole stacks are compared with the system's in `tests/builds/unwinding.rs`.

use super::entry::Tables;
use super::machine::{FRAME_POINTER, STACK_POINTER};
use super::recipe::{Base, Recipe, Step};
use super::{known, loader, permanent};
use gimli::{
    BaseAddresses, CfaRule, EhFrame, EhFrameOffset, NativeEndian, Register, RegisterRule,
    UnwindContext, UnwindSection, UnwindTableRow, Vendor,
};
use std::boxed::Box;
use std::num::NonZeroU16;
use std::sync::atomic::AtomicU8;
use std::vec::Vec;
use std::{ptr, slice, thread};

/// The functions within 512 KiB of one of ours, and of one of libc's.
fn functions() -> Vec<Tables<'static>> {
    let near = |function: *const ()| (function.addr() - (1 << 19)..).step_by(32).take(1 << 15);
    let addresses =
        [functions as *const (), libc::getauxval as *const ()].into_iter().flat_map(near);
    // SAFETY: These tests unload nothing.
    let mut found: Vec<_> = addresses.filter_map(|it| unsafe { loader::tables(it) }).collect();
    found.dedup_by_key(|tables| tables.start);
    found
}

fn recipe_by_gimli(row: &UnwindTableRow<usize>, return_address: Register) -> Option<Recipe> {
    let rule = |wanted: u64| {
        let rule = row.registers().find(|(register, _)| u64::from(register.0) == wanted);
        rule.map_or(RegisterRule::SameValue, |(_, rule)| rule.clone())
    };
    let depth = |register: u64| match rule(register) {
        RegisterRule::Offset(offset) => NonZeroU16::new((-offset / 8).try_into().ok()?),
        _ => None,
    };
    if rule(return_address.0.into()) == RegisterRule::Undefined {
        return Some(Recipe::OUTERMOST);
    }
    let CfaRule::RegisterAndOffset { register, offset } = *row.cfa() else { return None };
    let return_address = depth(return_address.0.into())?;
    let offset = offset - 8 * i64::from(return_address.get());
    let is_unchanged = |register: u64| rule(register) == RegisterRule::SameValue;
    is_unchanged(STACK_POINTER).then_some(Recipe::from(Step {
        base: match register.0.into() {
            STACK_POINTER => Base::StackPointer,
            FRAME_POINTER => Base::FramePointer,
            _ => return None,
        },
        offset: offset.try_into().ok().filter(|offset| offset % 8 == 0)?,
        return_address,
        frame_pointer: if is_unchanged(FRAME_POINTER) { None } else { Some(depth(FRAME_POINTER)?) },
    }))
}

#[test]
fn every_row_gives_the_rule_that_gimli_finds() {
    let (mut context, mut steps) = (UnwindContext::new(), 0);
    for tables in functions() {
        // gimli wants both entries in one slice, with their headers.
        let start = tables.shared.as_ptr().addr() - 8;
        let len = tables.own.as_ptr_range().end.addr() - start;
        // SAFETY: They lie in this order in one section.
        let section = unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(start), len) };
        let mut section = EhFrame::new(section, NativeEndian);
        section.set_vendor(Vendor::AArch64);
        let bases = BaseAddresses::default().set_eh_frame(start as u64);
        let offset = EhFrameOffset(len - tables.own.len() - 8);
        let entry = section.fde_from_offset(&bases, offset, EhFrame::cie_from_offset).unwrap();

        let mut rows = entry.rows(&section, &bases, &mut context).unwrap();
        while let Some(row) = rows.next_row().unwrap() {
            let expected = recipe_by_gimli(row, entry.cie().return_address_register());
            let expected = expected.filter(|_| !entry.is_signal_trampoline());
            let addresses = row.start_address() as usize..row.end_address() as usize;
            for address in addresses.clone().next().into_iter().chain(addresses.last()) {
                assert_eq!(Recipe::at(address, &tables), expected, "at {address:#x}");
            }
            if let Some(step) = expected.and_then(Recipe::step) {
                assert_eq!(Some(Recipe::from(step)), expected);
                steps += 1;
            }
        }
    }
    assert!(steps > 3000, "only {steps} rules were compared");
}

#[test]
fn damaged_tables_are_refused_or_read_without_a_panic() {
    let (functions, mut random) = (functions(), fastrand::Rng::with_seed(23));
    let mut refused = 0;
    for tables in functions.iter().cycle().take(20_000) {
        let mut entries = [tables.shared.to_vec(), tables.own.to_vec()];
        let entry = &mut entries[random.usize(..2)];
        let (at, byte) = (random.usize(..entry.len()), random.u8(..));
        entry[at..].iter_mut().take(random.usize(1..12)).for_each(|it| *it = byte);
        entry.truncate(random.usize(..4 * entry.len()));
        let tables = Tables { shared: &entries[0], own: &entries[1], start: 0 };
        refused += usize::from(Recipe::at(random.usize(..1000), &tables).is_none());
    }
    assert!((1..20_000).contains(&refused));
}

#[test]
fn threads_that_crowd_one_slot_read_their_own_rule_or_none() {
    // No code is this high up, and all of these start at the same slot.
    let ip = |index: u32| (1 << 60) + ((index as usize) << 24);
    let recipe = |index: u32| {
        let (base, return_address) = (Base::FramePointer, NonZeroU16::MAX);
        Recipe::from(Step { base, offset: 8 * index, return_address, frame_pointer: None })
    };
    let crowd = || {
        for index in 0..100 {
            known::insert(ip(index), recipe(index));
            assert!(known::get(ip(index)).is_none_or(|it| it == recipe(index)));
        }
    };
    thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(crowd)));
    assert!((1..100).contains(&(0..100).filter_map(|index| known::get(ip(index))).count()));
}

#[test]
fn our_code_and_libcs_are_permanent_and_the_heap_is_not() {
    for function in [functions as *const (), libc::qsort as *const ()] {
        assert!(permanent::holds(function.addr()));
    }
    assert!(!permanent::holds(ptr::from_ref(&*Box::new(0_u8)).addr()));
}

#[test]
fn the_data_of_a_module_is_not_permanent() {
    static OURS: AtomicU8 = AtomicU8::new(1);
    // SAFETY: It has no precondition, and its result is not read.
    let libcs = unsafe { libc::localeconv() };
    assert!(!permanent::holds(OURS.as_ptr().addr()) && !permanent::holds(libcs.addr()));
}
