//! Prices a file of orders. Each failure is caught by its class, and shows something that the derive gives.
//!
//! ```text
//! cargo run --example tour                  # the orders that ship with it
//! cargo run --example tour -- missing.csv   # a failure that nobody catches
//! ```

use apperr::tools::Annotate;
use apperr::{ConflictError, ItemNotFoundError, NotFoundError, ValidationError, prelude::*};
use csv::StringRecord;
use std::io::{self, Write};
use std::num::ParseIntError;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[derive(Debug, NamedError)]
#[named(exit_code = 66, help = "name a UTF-8 file whose first line is order,sku,quantity,coupon")]
enum BadFile {
    #[error("could not read {path}")]
    Unreadable { path: PathBuf, source: io::Error },
    #[error("the columns are not those of an order file")]
    Columns,
}

#[derive(Debug, NamedError)]
#[named(extends = ValidationError)]
enum MalformedOrder {
    #[error("expected 4 columns, found {0}")]
    Columns(usize, #[named(label = "this order")] Range<usize>),
    #[error("the quantity is not a number")]
    #[named(hint = "write how many {sku} in digits")]
    Quantity {
        sku: String,
        #[named(label = "{reason}")]
        cell: Range<usize>,
        reason: ParseIntError,
    },
}

#[derive(Debug, NamedError)]
#[named(extends = ConflictError, retryable = true)]
#[error("only {available} of {sku} are in stock")]
struct OutOfStock {
    sku: String,
    available: u32,
}

#[derive(Debug, NamedError)]
#[named(operational = false)]
#[error("a discount of {0}% makes the price negative")]
struct NegativePrice(u32);

/// Each product's SKU, price in cents, and stock.
const PRODUCTS: [(&str, u32, u32); 2] = [("TEA-01", 450, 100), ("MUG-07", 1200, 12)];

/// Each coupon and its discount in percent. The second is the tour's bug.
const COUPONS: [(&str, u32); 3] = [("WELCOME", 10), ("STAFF", 150), ("", 0)];

fn main() -> apperr::Exit {
    let shipped = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/orders.csv");
    let path = env::args_os().nth(1).map_or(shipped, PathBuf::from);
    price_file(&path).context("pricing today's orders").into()
}

fn price_file(path: &Path) -> apperr::Result<()> {
    let unreadable = |source| BadFile::Unreadable { path: path.into(), source };
    // With one kind of line ending, the reader counts lines as an editor does.
    let text =
        fs::read_to_string(path).map_err(unreadable)?.replace("\r\n", "\n").replace('\r', "\n");
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut orders =
        csv::ReaderBuilder::new().flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    ensure!(
        orders.headers()? == ["order", "sku", "quantity", "coupon"].as_slice(),
        BadFile::Columns
    );

    // Unlike `println!`, this doesn't panic when the reader of a pipe has had enough.
    let mut out = io::stdout();
    for order in orders.records() {
        let order = order?;
        let line = order.position().map_or(0, csv::Position::line);
        let error = match price_order(&order, &text).in_source(&name, &text) {
            Ok(cents) => {
                writeln!(out, "line {line}: ${}.{:02}", cents / 100, cents % 100)?;
                continue;
            }
            Err(error) => error,
        };
        let (name, status, code) = (error.name(), error.status(), error.code());
        let kind = if error.is_operational() { "operational" } else { "a bug" };
        writeln!(out, "\nline {line}: {name}, status {status}, code {code}, {kind}")?;

        // An ancestor catches classes that it has never heard of.
        catch!(error, {
            e @ OutOfStock => writeln!(out, "caught as itself: {} now, the rest later", e.available)?,
            NotFoundError => writeln!(out, "caught by its ancestor NotFoundError: {error}")?,
            ValidationError => error.report().brief().eprint(),
            _ => error.report().eprint(),
        });
    }
    Ok(())
}

fn price_order(order: &StringRecord, text: &str) -> apperr::Result<u32> {
    let (sku, quantity, coupon) = parse(order, text)?;
    let product = PRODUCTS.iter().find(|product| product.0 == sku);
    let &(_, price, available) = product.or_raise(|| ItemNotFoundError::new(sku, "product"))?;
    ensure!(quantity <= available, OutOfStock { sku: sku.into(), available });

    let discount = COUPONS.iter().find(|known| known.0 == coupon);
    let &(_, percent) = discount.or_raise(|| ItemNotFoundError::new(coupon, "coupon"))?;
    ensure!(percent <= 100, NegativePrice(percent));
    Ok(price * quantity * (100 - percent) / 100)
}

fn parse<'a>(
    order: &'a StringRecord,
    text: &str,
) -> Result<(&'a str, u32, &'a str), MalformedOrder> {
    let [_order, sku, quantity, coupon] = order.iter().collect::<Vec<&str>>()[..] else {
        return Err(MalformedOrder::Columns(order.len(), cells(order, text, 0..order.len())));
    };
    let not_a_number = |reason| MalformedOrder::Quantity {
        sku: sku.into(),
        cell: cells(order, text, 2..3),
        reason,
    };
    Ok((sku, quantity.parse().map_err(not_a_number)?, coupon))
}

/// The bytes of `text` that hold some columns of `order`. The reader gives only where an order starts.
fn cells(order: &StringRecord, text: &str, columns: Range<usize>) -> Range<usize> {
    let start = order.position().map_or(0, |position| position.byte() as usize);
    let start = text.len() - text[start..].trim_start_matches('\n').len();
    let mut is_quoted = false;
    let ends_a_cell = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && matches!(c, ',' | '\n')
    };
    let widths: Vec<usize> =
        text[start..].split(ends_a_cell).take(columns.end).map(|cell| cell.len() + 1).collect();
    let offset = |column: usize| start + widths.iter().take(column).sum::<usize>();
    offset(columns.start)..offset(columns.end) - 1
}
