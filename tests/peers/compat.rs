//! The same code, against anyhow and against `apperr::compat`.

macro_rules! program {
    ($name:ident, $($library:ident)::+) => {
        mod $name {
            use ::$($library)::+::{self as library, Context, Error, Result, anyhow, bail, ensure, format_err};
            use std::{fmt, io};

            fn inferred(text: &str) -> Result<u32> {
                let number: u32 = text.parse().context("reading")?;
                Ok(number)
            }

            fn generic<T, E, R: Context<T, E>>(result: R) -> Result<T> {
                result.with_context::<_, _>(|| "generic")
            }

            fn fails(work: impl FnOnce() -> Result<()>) -> Error {
                work().unwrap_err()
            }

            pub(super) fn messages() -> Vec<String> {
                let (count, holds) = (3, false);
                let in_a_closure = |limit: u32| {
                    if count > limit {
                        bail!("{count} is over {}", limit);
                    }
                    Ok(())
                };
                let boxed: Box<dyn std::error::Error + Send + Sync> = fmt::Error.into();
                let errors = [
                    inferred("x").context("outer").unwrap_err(),
                    generic(None::<u8>).unwrap_err(),
                    generic(inferred("")).unwrap_err(),
                    in_a_closure(1).unwrap_err(),
                    (|| library::Ok("x".parse::<u8>()?))().unwrap_err(),
                    anyhow!(boxed),
                    anyhow!(count),
                    anyhow!(anyhow!("twice {count}")),
                    format_err!(concat!("joined ", "{}"), count,),
                    fails(|| bail!(String::from("owned {braces}"))),
                    fails(|| bail!(["borrowed"][0])),
                    fails(|| bail!(io::Error::other("foreign"))),
                    fails(|| {
                        ensure!(&holds);
                        Ok(())
                    }),
                    fails(|| {
                        ensure!(count < 2, fmt::Error);
                        Ok(())
                    }),
                    fails(|| {
                        ensure!(count > 2, "passes");
                        ensure!(holds, "{count} {}", "fails",);
                        Ok(())
                    }),
                ];
                errors.iter().map(|error| format!("{error:#}")).collect()
            }
        }
    };
}

program!(theirs, anyhow);
program!(ours, apperr::compat);

#[test]
fn it_takes_and_infers_what_anyhow_does() {
    assert_eq!(ours::messages(), theirs::messages());
}

#[test]
fn it_keeps_the_class_and_records_the_callers_line() {
    use apperr::compat::Context;
    let (result, line) = (Err::<(), _>(apperr::NotFoundError::new()).context("loading"), line!());
    let error = result.unwrap_err();
    assert!(error.is::<apperr::NotFoundError>());
    assert!(format!("{error:?}").contains(&format!("loading, at {}:{line}:", file!())));
    assert_eq!(None::<u8>.context("absent").unwrap_err().location().line(), line!());
}
