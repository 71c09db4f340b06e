//! Writes URLs and connection strings as their grammars say to, with any password.

use fastrand::Rng;

/// It is scattered through each password, so that a leak of any part shows.
pub(crate) const MARKER: &str = "MARKER";

/// Each character that means something in one of the grammars, and a few that don't.
const CHARACTERS: &str = " \t\"'`\\;=:@/?#&%{}[]()<>,.$*+-_!|~^7aZé…";

/// A message that holds a secret.
pub(crate) fn message(rng: &mut Rng) -> String {
    let password = password(rng);
    let text = [url, ado_net, odbc, libpq][rng.usize(..4)](rng, &password);
    match rng.u8(..6) {
        0 => text,
        1 => format!("can't connect to {text}"),
        2 => format!("no answer from {text} (attempt 3)"),
        3 => format!("bad setting {text:?}: refused"),
        4 => format!("{:?}", format!("Config {{ url: {text:?}, pool: 4 }}")),
        _ => format!(r#"{{"url":{text:?},"owner":"ada@example.com"}}"#),
    }
}

fn password(rng: &mut Rng) -> String {
    let characters: Vec<char> = CHARACTERS.chars().collect();
    let run = |rng: &mut Rng| -> String {
        (0..rng.u8(..4)).map(|_| characters[rng.usize(..characters.len())]).collect()
    };
    let runs: Vec<String> = (0..rng.u8(2..5)).map(|_| run(rng)).collect();
    runs.join(MARKER)
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// The password is not escaped, as a parser's error is most often about one that isn't.
fn url(rng: &mut Rng, password: &str) -> String {
    let scheme = pick(rng, &["postgres", "mongodb+srv", "amqps", "https", "jdbc:mysql", "smtp"]);
    let user = pick(rng, &["ada", "", "ada%40shop"]);
    let host = pick(rng, &["db/shop", "db.example.com:5432", "10.0.0.1:80/a?b=c", "[::1]/shop"]);
    // Digits after the colon are a port, and on the web `/@` starts a path. Those have tests of their own.
    let password = password.trim_start_matches('7');
    let password = if scheme == "https" { password.trim_end_matches('/') } else { password };
    format!("{scheme}://{user}:{password}@{host}")
}

fn ado_net(rng: &mut Rng, password: &str) -> String {
    let needs_quotes = password.contains(';')
        || password.trim() != password
        || password.starts_with(['"', '\'', '=']);
    let value = match rng.u8(..if needs_quotes { 2 } else { 4 }) {
        0 => format!("\"{}\"", password.replace('"', "\"\"")),
        1 => format!("'{}'", password.replace('\'', "''")),
        _ => password.into(),
    };
    let key = pick(rng, &["Password", "pwd", "AccountKey", "Client Secret", "Access Token"]);
    let others = [("Data Source", "tcp:db,1433"), ("User ID", "'ada b'"), ("Encrypt", "true")];
    let between = pick(rng, &[";", "; ", " ; "]);
    pairs(rng, (key, &value), &others, between) + pick(rng, &["", ";"])
}

fn odbc(rng: &mut Rng, password: &str) -> String {
    let value = format!("{{{}}}", password.replace('}', "}}"));
    pairs(rng, ("PWD", &value), &[("Driver", "{SQL Server}"), ("UID", "ada"), ("DSN", "shop")], ";")
}

fn libpq(rng: &mut Rng, password: &str) -> String {
    let escaped = password.replace('\\', r"\\").replace('\'', r"\'");
    let value = match rng.bool() || password.starts_with('"') {
        true => format!("'{escaped}'"),
        false => escaped.replace(' ', r"\ ").replace('\t', "\\\t"),
    };
    let key = pick(rng, &["password", "sslpassword"]);
    pairs(rng, (key, &value), &[("host", "db"), ("user", "'ada b'"), ("port", "5432")], " ")
}

/// The `secret` pair, in any position among some of the `others`.
fn pairs(rng: &mut Rng, secret: (&str, &str), others: &[(&str, &str)], between: &str) -> String {
    let mut pairs = others.to_vec();
    rng.shuffle(&mut pairs);
    pairs.truncate(rng.usize(1..=others.len()));
    pairs.insert(rng.usize(..=pairs.len()), secret);
    let equals = pick(rng, &["=", "=", " = ", "= ", " ="]);
    pairs.iter().map(|(key, value)| [key, equals, value].concat()).collect::<Vec<_>>().join(between)
}
