//! Reads JSON leniently, and keeps it within limits.

use crate::text::CUT;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::io;
use std::string::String;
use std::vec::Vec;

pub(crate) type JsonMap = serde_json::Map<String, Value>;

/// The member that says that something in its object was cut.
pub(crate) const TRUNCATED: &str = "truncated";

/// JSON has one kind of number, and many writers give 7 as `7.0`.
pub(crate) fn read_as<T: DeserializeOwned>(value: &Value) -> Option<T> {
    T::deserialize(value).or_else(|_| T::deserialize(with_integers(value))).ok()
}

fn with_integers(value: &Value) -> Value {
    /// Above this, a float may have been rounded.
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    match (value, value.as_f64()) {
        (_, Some(number)) if number.fract() == 0.0 && number.abs() < EXACT => {
            (number as i64).into()
        }
        (Value::Array(items), _) => items.iter().map(with_integers).collect(),
        (Value::Object(map), _) => map.iter().map(|(name, it)| (name, with_integers(it))).collect(),
        _ => value.clone(),
    }
}

/// Cuts `map` down to `max_len` bytes of JSON and `max_depth` levels, marking it if it had to.
/// The members named in `keep` get their room first.
pub(crate) fn fit(map: &mut JsonMap, max_len: usize, max_depth: usize, keep: &[&str]) {
    let mut is_cut = false;
    map.values_mut().for_each(|value| is_cut |= prune(value, max_depth - 1));
    if len(map) > max_len {
        trim_map(map, max_len.saturating_sub(r#","truncated":true"#.len()), keep);
        is_cut = true;
    }
    if is_cut {
        map.insert(TRUNCATED.into(), true.into());
    }
}

/// The length of `value` as compact JSON.
pub(crate) fn len(value: &impl Serialize) -> usize {
    struct Counter(usize);

    impl io::Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut counter = Counter(0);
    serde_json::to_writer(&mut counter, value).map_or(usize::MAX, |()| counter.0)
}

/// Replaces what lies more than `levels` deep by a note. True if there was any.
fn prune(value: &mut Value, levels: usize) -> bool {
    let deeper = |is_cut: bool, child: &mut Value| prune(child, levels - 1) | is_cut;
    match value {
        Value::Array(_) | Value::Object(_) if levels == 0 => {
            *value = CUT.into();
            true
        }
        Value::Array(items) => items.iter_mut().fold(false, deeper),
        Value::Object(map) => map.values_mut().fold(false, deeper),
        _ => false,
    }
}

/// Cuts `value`, which is longer than `room`, down to that. False if nothing useful would be left.
fn trim(value: &mut Value, room: usize) -> bool {
    // Two bytes go to the quotes or the brackets.
    let Some(mut left) = room.checked_sub(2 + CUT.len()) else { return false };
    let mut fits = |size: usize| left.checked_sub(size).map(|rest| left = rest).is_some();
    match value {
        Value::String(text) => {
            let escaped_len = |c: char| {
                if c < ' ' { 6 } else { c.len_utf8() + usize::from(c == '"' || c == '\\') }
            };
            text.truncate(text.find(|c| !fits(escaped_len(c))).unwrap_or(text.len()));
            text.push_str(CUT);
            true
        }
        Value::Array(items) => {
            let whole = items.iter().take_while(|item| fits(len(item) + 1)).count();
            items.truncate(whole.max(1));
            whole > 0 || items.first_mut().is_some_and(|first| trim(first, room - 2))
        }
        Value::Object(map) => {
            trim_map(map, room, &[]);
            true
        }
        _ => false,
    }
}

/// Shares `room` among the members, smallest first, so that only the largest are cut. Each value is
/// measured once for each level above it, which keeps hostile input from making this quadratic.
fn trim_map(map: &mut JsonMap, room: usize, keep: &[&str]) {
    /// Among very many members, it is better to keep some whole than to keep none.
    const LEAST_SHARE: usize = 256;

    let measure = |(name, value): (String, Value)| (len(&value), name, value);
    let mut members: Vec<(usize, String, Value)> =
        std::mem::take(map).into_iter().map(measure).collect();
    members.sort_by_key(|(size, name, _)| (!keep.contains(&name.as_str()), *size));

    let mut left = room.saturating_sub(2);
    for (waiting, (size, name, mut value)) in (1..=members.len()).rev().zip(members) {
        let rivals = if keep.contains(&name.as_str()) { waiting.min(keep.len()) } else { waiting };
        let overhead = len(&name) + 2;
        let Some(share) = (left / rivals).max(LEAST_SHARE).min(left).checked_sub(overhead) else {
            continue;
        };
        if size <= share || trim(&mut value, share) {
            left = left.saturating_sub(overhead + size.min(share));
            map.insert(name, value);
        }
    }
}
