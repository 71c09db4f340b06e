//! Prices a file of orders. Its failures are caught by class, each at the level that can mend it.
//!
//! ```text
//! cargo run --example tour                  # the orders that ship with it
//! cargo run --example tour -- missing.csv   # a failure that nobody catches
//! ```

use apperr::{
    ConflictError, InvalidItemError, ItemNotFoundError, NotFoundError, ValidationError, prelude::*,
};
use std::io::{self, Write};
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
    Columns(usize),
    #[error("the quantity is not a number")]
    Quantity(#[from] std::num::ParseIntError),
}

#[derive(Debug, NamedError)]
#[named(extends = ConflictError, retryable = true)]
#[error("only {available} of {sku} are in stock")]
struct OutOfStock {
    #[named(public)]
    sku: String,
    #[named(public)]
    available: u32,
}

/// Each product's SKU, price in cents, and stock.
const PRODUCTS: [(&str, u32, u32); 2] = [("TEA-01", 450, 100), ("MUG-07", 1200, 12)];

fn main() -> apperr::Exit {
    let shipped = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/orders.csv");
    let path = env::args_os().nth(1).map_or(shipped, PathBuf::from);
    // The top level takes whatever is left.
    price_file(&path).context("pricing today's orders").into()
}

fn price_file(path: &Path) -> apperr::Result<()> {
    let unreadable = |source| BadFile::Unreadable { path: path.into(), source };
    // With one kind of line ending, the reader counts lines as an editor does.
    let text =
        fs::read_to_string(path).map_err(unreadable)?.replace("\r\n", "\n").replace('\r', "\n");
    let mut orders =
        csv::ReaderBuilder::new().flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    ensure!(
        orders.headers()? == ["order", "sku", "quantity", "coupon"].as_slice(),
        BadFile::Columns
    );

    // Unlike `println!`, this doesn't panic when the reader of a pipe has had enough.
    let (mut out, mut rejected) = (io::stdout(), Vec::new());
    for order in orders.records() {
        let order = order?;
        let number = order.position().map_or(0, csv::Position::line);
        let error = match price_order(&order).with_context(|| format!("reading line {number}")) {
            Ok(cents) => {
                writeln!(out, "line {number}: ${}.{:02}", cents / 100, cents % 100)?;
                continue;
            }
            Err(error) => error,
        };
        // The middle level goes on to the next order. Ancestors catch classes it has never heard of.
        catch!(error, {
            e @ OutOfStock => writeln!(out, "line {number}: back-ordered, as {} are left", e.available)?,
            NotFoundError => writeln!(out, "skipped, {} ({error:#})", error.code())?,
            ValidationError => rejected.push(error),
            _ => return Err(error),
        });
    }
    if !rejected.is_empty() {
        let rejected = apperr::Error::from(apperr::AggregateError::new(rejected));
        writeln!(out, "\n{}", rejected.context("some orders were rejected").report().brief())?;
    }
    Ok(())
}

fn price_order(order: &csv::StringRecord) -> apperr::Result<u32> {
    let (sku, quantity, coupon) = parse(order)?;
    let mut errors = ValidationError::new();
    if sku.is_empty() {
        errors.push("sku", "is required");
    }
    if quantity == 0 {
        errors.push("quantity", "must be at least 1");
    }
    errors.into_result()?;

    let product = PRODUCTS.iter().find(|product| product.0 == sku);
    let &(_, price, available) = product.or_raise(|| ItemNotFoundError::new(sku, "product"))?;
    ensure!(quantity <= available, OutOfStock { sku: sku.into(), available });

    // The lowest level shrugs off one class: a bad coupon costs the discount, not the order.
    let percent = discount(coupon).catch::<InvalidItemError>(|error| {
        writeln!(io::stdout(), "  ({:#}, so full price)", apperr::err!(error))?;
        Ok(0)
    })?;
    Ok(price * quantity * (100 - percent) / 100)
}

fn parse(order: &csv::StringRecord) -> Result<(&str, u32, &str), MalformedOrder> {
    match order.iter().collect::<Vec<&str>>()[..] {
        [_order, sku, quantity, coupon] => Ok((sku, quantity.parse()?, coupon)),
        ref columns => Err(MalformedOrder::Columns(columns.len())),
    }
}

fn discount(coupon: &str) -> Result<u32, InvalidItemError> {
    match coupon {
        "" => Ok(0),
        "WELCOME" => Ok(10),
        _ => Err(InvalidItemError::new(coupon, "coupon")),
    }
}
