// Discovery would treat a `Borrowing` of any lifetime as `'static`, so safe code must not be able to announce one.
use apperr::__private::{ByType, Class, Declared};
use std::{error::Error, fmt};

#[derive(Debug)]
struct Borrowing<'a>(&'a str);

impl Declared for Borrowing<'static> {
    const CLASS: &'static Class = <apperr::AppError as Declared>::CLASS;
}

impl Error for Borrowing<'_> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        ByType(&Borrowing("")).announce();
        None
    }
}

impl fmt::Display for Borrowing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

fn main() {}
