//! Implements the traits of the user's version of utoipa.

/// Defines `Problem` and `Responses<T>` for your version of utoipa, 5 or 6.
///
/// - `Responses<T>` has a response for each status that a `T` can answer with, which lists the classes
///   that a client sees under it.
/// - `Problem` is a schema. Among `responses(..)` it is a `default` response, for any problem.
///
/// If utoipa goes by another path in your crate, pass that.
///
/// ```
/// # #[cfg(feature = "utoipa")] {
/// apperr::utoipa_types!();
///
/// #[derive(Debug, apperr::NamedError)]
/// enum CartError {
///     #[error("there is no such cart")]
///     #[named(extends = apperr::NotFoundError)]
///     Missing,
/// }
///
/// #[utoipa::path(get, path = "/cart", responses(Responses<CartError>, Problem))]
/// async fn cart() {}
///
/// let responses = <__path_cart as utoipa::Path>::operation().responses.responses;
/// assert!(responses.keys().eq(["404", "500", "default"]));
/// # }
/// ```
#[macro_export]
macro_rules! utoipa_types {
    () => {
        $crate::utoipa_types!(::utoipa);
    };
    ($utoipa:path) => {
        /// Stands for `apperr::Problem` in an OpenAPI document: its schema, or a `default` response.
        #[derive(Debug)]
        pub struct Problem;

        $crate::__utoipa_responses!($utoipa, Problem);
    };
}

/// Defines `Responses<T>`, and implements utoipa's traits for it and for `$problem`.
#[doc(hidden)]
#[macro_export]
macro_rules! __utoipa_responses {
    ($utoipa:path, $problem:ty) => {
        /// One response for each status that a client can get of the classes at or below `T`, and of
        /// those that their transparent variants hold. What only a value can tell is under `default`.
        pub struct Responses<T>(::core::marker::PhantomData<fn() -> T>);

        const _: () = {
            use __utoipa::openapi::schema::{Object, SchemaType};
            use __utoipa::openapi::{Content, RefOr, Response, ResponseBuilder, Schema};
            use ::std::collections::BTreeMap;
            use ::std::string::String;
            use $crate::__private::{Some, fmt, rules};
            use $utoipa as __utoipa;

            fn convert(response: rules::Response) -> (String, RefOr<Response>) {
                // utoipa's types have no `contains`, which tells one class from another. It writes a
                // schema's extensions as they are, so the whole schema goes there.
                let mut schema = Object::with_type(SchemaType::AnyValue);
                schema.extensions =
                    Some([(String::from("allOf"), response.all_of)].into_iter().collect());
                let converted = ResponseBuilder::new().description(response.description).content(
                    "application/problem+json",
                    Content::new(Some(Schema::Object(schema))),
                );
                (response.key, RefOr::T(converted.build()))
            }

            impl __utoipa::PartialSchema for $problem {
                fn schema() -> RefOr<Schema> {
                    rules::from_value(rules::problem_schema()).unwrap_or_default()
                }
            }

            impl __utoipa::ToSchema for $problem {}

            impl __utoipa::IntoResponses for $problem {
                fn responses() -> BTreeMap<String, RefOr<Response>> {
                    [convert(rules::any_response())].into()
                }
            }

            impl<T: $crate::NamedError> __utoipa::IntoResponses for Responses<T> {
                fn responses() -> BTreeMap<String, RefOr<Response>> {
                    rules::responses($crate::Class::of::<T>()).into_iter().map(convert).collect()
                }
            }

            impl<T> fmt::Debug for Responses<T> {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.write_str("Responses")
                }
            }
        };
    };
}
