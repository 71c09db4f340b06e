//! Measures apperr beside its peers in one run, and prints the ratios. See `benches/run`.

mod apps;
mod builds;
mod checks;
mod raising;
mod rules;
mod server;
mod stacks;
mod table;
mod wire;

use std::env;
use std::process::{Command, ExitCode};
use table::Table;

type Section = fn(&mut Table);

const SECTIONS: [(&str, Section); 6] = [
    ("checks", checks::measure),
    ("raising", raising::measure),
    ("stacks", stacks::measure),
    ("wire", wire::measure),
    ("server", server::measure),
    ("builds", builds::measure),
];

const ROUNDS: usize = 5;
const INNER: &str = "RATIOS_INNER";

/// Measures in a child process. The peers' stacks can only be turned off in the environment, and
/// criterion's running commentary can only be dropped from outside.
fn run_again() -> ExitCode {
    let mut again = Command::new(env::current_exe().unwrap());
    again.args(env::args().skip(1)).env(INNER, "1").env("RUST_LIB_BACKTRACE", "0");
    let output = again.output().unwrap();
    if !output.status.success() {
        eprintln!("{}", String::from_utf8_lossy(&output.stderr));
        return ExitCode::FAILURE;
    }
    let stdout = String::from_utf8_lossy(&output.stdout);
    stdout.lines().filter(|line| line.starts_with('|')).for_each(|row| println!("{row}"));
    ExitCode::SUCCESS
}

fn main() -> ExitCode {
    if env::var_os(INNER).is_none() {
        return run_again();
    }
    // As for a user who has set nothing.
    apperr::set_backtrace_policy(apperr::BacktracePolicy::Unexpected);

    let wanted: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut table = Table::new();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    for (name, measure) in SECTIONS.iter().filter(|(name, _)| is_wanted(name)) {
        // One round of builds takes longer than all the rest.
        (0..if *name == "builds" { 2 } else { ROUNDS }).for_each(|_| measure(&mut table));
    }
    if is_wanted("rules") {
        rules::measure(&mut table);
    }
    table.print();
    ExitCode::SUCCESS
}
