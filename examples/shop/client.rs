//! A client that knows only the built-in classes.

use apperr::http::check_reqwest;
use apperr::{ConflictError, Error, NotFoundError, Result, prelude::*, rules};
use backon::{ExponentialBuilder, Retryable};
use reqwest::{Client, RequestBuilder};
use serde_json::json;

/// Tells `say` what happens at each step.
pub(crate) async fn go_shopping(base: &str, mut say: impl FnMut(String)) -> Result<()> {
    let client = Client::builder().no_proxy().build()?;
    let post = |path: &str, body| send(client.post(format!("{base}{path}")).json(&body));

    let id: u64 = post("/products", json!({ "sku": "TEA-01", "cents": 450 })).await?.parse()?;
    if let Err(error) = post("/products", json!({ "sku": "T", "cents": 0 })).await {
        error.field_errors().iter().for_each(|it| say(format!("{} {}", it.field(), it.message())));
    }

    let missing =
        send(client.get(format!("{base}/products/7"))).await.catch::<NotFoundError>(|error| {
            let id: u64 = error.field("id").context("the shop did not say which product")?;
            Ok(format!("caught {} for id {id} as a NotFoundError", error.name()))
        })?;
    say(missing);

    // The error says whether to try again, and when. The loop is backon's.
    let order = |quantity: u32| post("/orders", json!({ "product": id, "quantity": quantity }));
    let cents = (|| order(2))
        .retry(ExponentialBuilder::default())
        .when(Error::is_retryable)
        .adjust(|error, backoff| {
            backoff.map(|backoff| backoff.max(error.retry_after().unwrap_or_default()))
        })
        .notify(|error, wait| say(format!("{}, so trying again in {wait:?}", error.name())))
        .await?;
    say(format!("two cost {cents} cents"));

    let refusal = order(50).await.catch::<ConflictError>(|error| Ok(error.to_string()))?;
    say(format!("fifty: {refusal}"));
    Ok(())
}

async fn send(request: RequestBuilder) -> Result<String> {
    let response = request.send().await.classify(rules::reqwest!())?;
    check_reqwest!(response).await?.text().await.classify(rules::reqwest!())
}
