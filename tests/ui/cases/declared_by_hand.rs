// Discovery would call this impl on a `Borrowing` of any lifetime, so safe code must not be able to write it.
use apperr::__private::{Class, Declared};

struct Borrowing<'a>(&'a str);

impl Declared for Borrowing<'static> {
    const CLASS: &'static Class = <apperr::AppError as Declared>::CLASS;
}

fn main() {}
