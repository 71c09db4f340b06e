//! PostgreSQL and MariaDB from Debian, each in a directory of its own and on a free loopback port.

use std::fs::{self, File};
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

/// Neither server runs as root.
const NOBODY: u32 = 65534;

pub(crate) struct Server {
    pub(crate) url: String,
    directory: PathBuf,
    command: Command,
    process: Option<Child>,
    /// The signal that ends it and all of its processes, with no goodbye to any client.
    crash_signal: &'static str,
}

impl Server {
    pub(crate) fn postgres() -> Self {
        let versions = fs::read_dir("/usr/lib/postgresql").expect("install `postgresql`");
        let programs = versions.map(|it| it.unwrap().path()).max().unwrap().join("bin");
        let (directory, port) = place();
        let mut initdb = command(&programs.join("initdb"), &directory);
        initdb.args(["-D", "data", "-U", "tester", "--auth=trust", "--no-sync", "--no-locale"]);
        assert!(initdb.status().unwrap().success(), "see {}/log", directory.display());

        let mut command = command(&programs.join("postgres"), &directory);
        command.args(["-D", "data", "-h", "127.0.0.1", "-p", &port.to_string(), "-k", "", "-F"]);
        command.args(["--max_connections=10", "--deadlock_timeout=50"]);
        let url = format!("postgres://tester@127.0.0.1:{port}/postgres");
        Self { url, directory, command, process: None, crash_signal: "QUIT" }
    }

    pub(crate) fn mariadb() -> Self {
        let program = Path::new("/usr/sbin/mariadbd");
        assert!(program.exists(), "install `mariadb-server-core`");
        let (directory, port) = place();
        // A directory is a database.
        make_directory(&directory.join("data"));
        make_directory(&directory.join("data/shop"));

        let mut command = command(program, &directory);
        command.args(["--no-defaults", "--skip-grant-tables", "--bind-address=127.0.0.1"]);
        command.args([format!("--port={port}"), format!("--datadir={}/data", directory.display())]);
        command.args(["--socket=socket", "--max-connections=10", "--innodb-log-file-size=4M"]);
        let url = format!("mysql://tester@127.0.0.1:{port}/shop");
        Self { url, directory, command, process: None, crash_signal: "KILL" }
    }

    pub(crate) fn start(&mut self) {
        self.process = Some(self.command.spawn().unwrap());
    }

    pub(crate) fn stop(&mut self, signal: &str) {
        if let Some(mut process) = self.process.take() {
            let kill = format!("kill -{signal} {}", process.id());
            Command::new("sh").args(["-c", &kill]).status().unwrap();
            process.wait().unwrap();
        }
    }

    pub(crate) fn crash(&mut self) {
        self.stop(self.crash_signal);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.crash();
        if std::thread::panicking() {
            eprintln!("{}", fs::read_to_string(self.directory.join("log")).unwrap_or_default());
        }
        let _ = fs::remove_dir_all(&self.directory);
    }
}

/// A new directory, and a free port.
fn place() -> (PathBuf, u16) {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let directory = std::env::temp_dir().join(format!("apperr-{}-{port}", std::process::id()));
    make_directory(&directory);
    (directory, port)
}

fn make_directory(path: &Path) {
    fs::create_dir(path).unwrap();
    if is_root() {
        chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
    }
}

fn command(program: &Path, directory: &Path) -> Command {
    let log = File::options().create(true).append(true).open(directory.join("log")).unwrap();
    let mut command = Command::new(program);
    command.current_dir(directory).stdout(log.try_clone().unwrap()).stderr(log);
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

fn is_root() -> bool {
    fs::metadata("/proc/self").unwrap().uid() == 0
}
