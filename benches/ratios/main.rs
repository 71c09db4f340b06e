//! Measures apperr beside its peers in one run, and prints the ratios. See `benches/run`.

mod apps;
mod builds;
mod checks;
mod raising;
mod rules;
mod server;
mod stacks;
mod table;
mod threads;
mod wire;

use std::env;
use std::process::{Command, ExitCode};
use table::Table;

/// A name, the number of rounds, and one round.
type Section = (&'static str, usize, fn(&mut Table));

const MOST_ROUNDS: usize = 12;

const SECTIONS: [Section; 8] = [
    ("checks", 4, checks::measure),
    ("raising", 6, raising::measure),
    ("stacks", 6, stacks::measure),
    ("wire", 6, wire::measure),
    ("server", 6, server::measure),
    ("threads", 1, server::on_two_threads),
    ("builds", 2, builds::measure),
    ("rules", 2, rules::measure),
];

const ROUND_OF: &str = "RATIOS_ROUND_OF";

fn main() -> ExitCode {
    let mut table = Table::new();
    if let Some((.., round)) = SECTIONS.iter().find(|it| env::var(ROUND_OF).as_deref() == Ok(it.0))
    {
        // As for a user who has set nothing.
        apperr::set_backtrace_policy(apperr::BacktracePolicy::Unexpected);
        round(&mut table);
        table.send();
        return ExitCode::SUCCESS;
    }

    let wanted: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    // The sections take turns, so that none has all its rounds in one busy spell of the machine.
    let turns = (0..MOST_ROUNDS).flat_map(|turn| {
        SECTIONS.iter().filter(move |(_, rounds, _)| turn * rounds % MOST_ROUNDS < *rounds)
    });
    for (name, ..) in turns.filter(|it| is_wanted(it.0)) {
        // Each round is a process, as where one is loaded can slow a row in every batch. The peers'
        // stacks can only be turned off in the environment.
        let mut round = Command::new(env::current_exe().unwrap());
        let output = round.env(ROUND_OF, name).env("RUST_LIB_BACKTRACE", "0").output().unwrap();
        if !output.status.success() {
            eprintln!("{}", String::from_utf8_lossy(&output.stderr));
            return ExitCode::FAILURE;
        }
        table.receive(&String::from_utf8_lossy(&output.stdout));
    }
    table.print();
    ExitCode::SUCCESS
}
