use crate::cargo::{PROFILES, Profile, cargo, command, run, survivor};

#[test]
#[ignore = "builds a program in four profiles"]
fn names_codes_statuses_lines_and_is_are_the_same_in_every_profile() {
    let answers = |profile| run(command(survivor(profile, false)).arg("classes"));
    let dev = answers(Profile::Dev);
    for profile in PROFILES {
        assert_eq!(answers(profile), dev, "under {profile:?}");
    }

    let without_location = |line: &str| {
        let (places, words): (Vec<_>, Vec<_>) =
            line.split(' ').partition(|word| word.contains(".rs:"));
        assert!(places[0].starts_with("tests/fixtures/survivor/src/classes.rs:"));
        words.join(" ")
    };
    assert_eq!(
        dev.lines().map(without_location).collect::<Vec<_>>(),
        [
            "CardDeclined CARD_DECLINED 402 AppError PaymentError CardDeclined(value)",
            "OverLimit OVER_LIMIT 402 AppError PaymentError CardDeclined OverLimit<i32>",
            "OverLimit OVER_LIMIT 402 AppError PaymentError CardDeclined OverLimit<i32>(value)",
            "CheckoutError::EmptyCart CHECKOUT_ERROR_EMPTY_CART 400 AppError ValidationError CheckoutError(value)",
            "CardExpired CARD_EXPIRED 402 AppError PaymentError(value) CardExpired(value) CheckoutError(value)",
            "Error ERROR 500 AppError parent::Error(value)",
            "Error ERROR 500 AppError child::Error(value)",
            "Twin TWIN 500 AppError left::Twin(value)",
            "Twin TWIN 500 AppError right::Twin(value)",
            "InternalError INTERNAL_ERROR 500 InternalError",
        ]
    );
}

#[test]
#[ignore = "builds a program in four profiles"]
fn the_catalog_is_complete_in_every_profile() {
    for profile in PROFILES {
        let listed = run(command(survivor(profile, false)).arg("catalog"));
        let (builtin, others): (Vec<_>, Vec<_>) =
            listed.lines().partition(|id| id.starts_with("apperr."));
        assert_eq!(builtin.len(), 31, "under {profile:?}");
        assert_eq!(
            others.join(" "),
            "child.CardDeclined child.CardExpired child.CheckoutError child.CheckoutError::Card \
             child.CheckoutError::EmptyCart child.Error child.OverLimit parent.Error \
             parent.PaymentError survivor.Always survivor.Never survivor.NeverRaised survivor.Twin \
             survivor.Twin survivor.Varying",
            "under {profile:?}"
        );
    }
}

#[test]
fn the_derive_and_is_work_without_std() {
    let output = run(cargo("run").args(["--package", "bare"]));
    assert_eq!(output, "CardExpired CARD_EXPIRED 402: payment 7 failed\n");
}
