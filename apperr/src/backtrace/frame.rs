//! Resolved frames: which are worth showing, and how they read.

use super::{anonymous, hidden_frames, search};
use std::string::{String, ToString};
use std::sync::OnceLock;
use std::vec::Vec;
use std::{fmt, format};

/// How many frames are shown that would have been left out, where the program's own may be inlined in them.
const MAX_UNHIDDEN: usize = 8;

/// One call in a stack.
///
/// It displays as its function, or as `module+0xoffset` in a stripped binary. Give that offset to
/// `addr2line` with the unstripped build to get the function and the line.
///
/// ```
/// apperr::set_backtrace_policy(apperr::BacktracePolicy::Always);
/// for frame in apperr::Backtrace::capture().frames() {
///     println!("{frame} {:?}:{:?}", frame.file(), frame.line());
/// }
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Frame {
    pub(super) function: Option<String>,
    pub(super) file: Option<String>,
    pub(super) line: Option<u32>,
    pub(super) module: Option<String>,
    pub(super) offset: Option<u64>,
}

impl Frame {
    /// The demangled name of the function, if the binary has symbols.
    #[must_use]
    pub fn function(&self) -> Option<&str> {
        self.function.as_deref()
    }

    /// The source file of the call, if the binary has debug information.
    #[must_use]
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line of the call, if the binary has debug information.
    #[must_use]
    pub fn line(&self) -> Option<u32> {
        self.line
    }

    /// The file name of the executable or library, and the address of the call within it.
    #[must_use]
    pub fn module_offset(&self) -> Option<(&str, u64)> {
        self.module.as_deref().zip(self.offset)
    }

    fn address(&self) -> Option<String> {
        Some(format!("{}+{:#x}", self.module.as_deref().unwrap_or("?"), self.offset?))
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.function().or(self.address().as_deref()).unwrap_or("?"))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(crate) struct Module {
    pub(super) name: String,
    pub(super) build_id: Option<String>,
}

/// A stack as people read it. It is part of the `Record` format.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(crate) struct Resolved {
    pub(crate) frames: Vec<Frame>,
    /// The modules of the frames whose offsets are shown.
    pub(super) modules: Vec<Module>,
    /// Whether the outermost frames were left out.
    pub(crate) cut: bool,
    /// Whether no frame is the program's own. Each is then shown with its offset, even if it has a line.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "std::ops::Not::not"))]
    unhidden: bool,
    #[cfg_attr(feature = "serde", serde(skip))]
    text: Memo,
}

/// Text that is worked out from the rest of a value, and so plays no part in comparing it.
#[derive(Clone, Debug, Default)]
struct Memo(OnceLock<String>);

impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Resolved {
    /// Reads the text of std's backtrace, which has no other way to get at its frames.
    pub(crate) fn from_std(backtrace: &std::backtrace::Backtrace) -> Self {
        let mut frames: Vec<Frame> = Vec::new();
        for line in backtrace.to_string().lines().map(str::trim) {
            if let (Some(place), Some(frame)) = (line.strip_prefix("at "), frames.last_mut()) {
                let mut parts = place.rsplitn(3, ':').skip(1);
                frame.line = parts.next().and_then(|line| line.parse().ok());
                frame.file = parts.next().map(String::from);
            } else if let Some((_, function)) = search::split(line, ": ") {
                frames.push(Frame { function: Some(function.into()), ..Frame::default() });
            }
        }
        Self::worth_showing(frames, false)
    }

    /// Drops hidden frames, and all that lies beyond `main` or a thread's entry, but never every frame.
    pub(super) fn worth_showing(mut frames: Vec<Frame>, is_cut: bool) -> Self {
        let find = |frames: &[Frame], marker: &str| {
            frames.iter().position(|frame| {
                frame.function().is_some_and(|name| search::contains(name, marker))
            })
        };
        let panic_hooks = find(&frames, "__rust_end_short_backtrace");
        frames.drain(..panic_hooks.unwrap_or(0));
        // The entry itself is hidden, but a thread's whole function can be inlined in it.
        let entry = find(&frames, "__rust_begin_short_backtrace");
        frames.truncate(entry.map_or(frames.len(), |entry| entry + 1));

        let mut is_hidden: Vec<bool> =
            frames.iter().map(|it| hidden_frames::include(it.function(), it.file())).collect();
        is_hidden[entry.unwrap_or(frames.len())..].fill(true);
        for caller in (1..frames.len()).filter(|&it| is_hidden[it] && !is_hidden[it - 1]) {
            let names = frames[caller - 1].function().zip(frames[caller].function());
            if let Some(path) = names.and_then(|(name, caller)| anonymous::path(name, caller)) {
                frames[caller - 1].function = Some(path);
            }
        }

        // Without debug information, a handler that is inlined in a framework's function goes by that name.
        let may_be_a_handler = |it: &Frame| {
            it.file.is_none() && it.function().is_some_and(hidden_frames::is_a_frameworks)
        };
        let first_own = is_hidden.iter().position(|is_hidden| !is_hidden);
        let unhidden = match first_own {
            Some(own) if !frames[..own].iter().any(may_be_a_handler) => 0,
            Some(own) => own.min(MAX_UNHIDDEN),
            None => MAX_UNHIDDEN,
        };
        let mut is_shown =
            is_hidden.iter().enumerate().map(|(index, is_hidden)| index < unhidden || !is_hidden);
        frames.retain(|_| is_shown.next() == Some(true));
        let cut = is_cut && entry.is_none();
        Self { frames, cut, unhidden: first_own.is_none(), ..Self::default() }
    }

    #[cfg(feature = "backtrace")]
    pub(super) fn shows_offset(&self, frame: &Frame) -> bool {
        self.unhidden || frame.file.is_none()
    }

    /// The [`lines`](Self::lines), as one text.
    #[cfg_attr(not(any(feature = "backtrace", feature = "tracing")), expect(dead_code))]
    pub(crate) fn text(&self) -> &str {
        self.text.0.get_or_init(|| self.lines().join("\n"))
    }

    /// The memory that a fresh copy takes, its text included.
    #[cfg(feature = "backtrace")]
    pub(super) fn heap_size(&self) -> usize {
        let texts =
            self.modules.iter().flat_map(|it| [it.build_id.as_ref(), Some(&it.name)]).flatten();
        heap_size(&self.frames)
            + block_size(size_of_val(&*self.modules))
            + texts.map(|text| block_size(text.len())).sum::<usize>()
            + block_size(self.text().len())
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        let here = std::env::current_dir().unwrap_or_default();
        let mut lines = Vec::new();
        for (index, frame) in self.frames.iter().enumerate() {
            lines.push(format!("{index:>3}  {frame}"));
            let place = frame.file().zip(frame.line).map(|(file, line)| {
                let file = std::path::Path::new(file);
                let relative = file.strip_prefix(&here).ok().filter(|_| here.parent().is_some());
                format!("{}:{line}", relative.unwrap_or(file).display())
            });
            // A frame that has no name is shown by its offset already.
            let needs_offset = frame.function.is_some() && (self.unhidden || place.is_none());
            let offset = needs_offset.then(|| frame.address()).flatten();
            lines
                .extend([place, offset].iter().flatten().map(|place| format!("       at {place}")));
        }
        lines.extend(self.cut.then(|| "     … (cut: the stack goes deeper)".into()));
        lines.extend(self.modules.iter().map(|Module { name, build_id }| match build_id {
            Some(id) => format!("     {name} has build id {id}"),
            None => format!("     {name} has no build id"),
        }));
        lines
    }
}

/// The memory that a fresh copy of `frames` takes.
#[cfg(feature = "backtrace")]
pub(super) fn heap_size(frames: &[Frame]) -> usize {
    let texts = frames.iter().flat_map(|it| [&it.function, &it.file, &it.module]).flatten();
    block_size(size_of_val(frames)) + texts.map(|text| block_size(text.len())).sum::<usize>()
}

/// What an allocator may use for `len` bytes. glibc's adds a header, and others round up to a size class.
#[cfg(feature = "backtrace")]
pub(super) fn block_size(len: usize) -> usize {
    len + len / 4 + 32
}
