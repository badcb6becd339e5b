//! The real shop's log that `tests/public_data.rs` credits, in a store.

use crate::common::public_data;
use crate::plant::with_no_store;

#[test]
#[ignore = "needs the public data in SLOTWISE_DATA"]
fn public_data_store_quotes_as_the_sheet_does() {
    let [log, shop, rush] = ["Production_Data.csv", "shop.toml", "rush.csv"]
        .map(|name| public_data(&format!("machine-shop/{name}")));
    for (day, cost) in [("02-20", 7.6833), ("02-23", 3.3167), ("03-06", 5.3)] {
        with_no_store(|plant| {
            let (now, sheet) = (format!("2012-{day} 08:00"), format!(r#""{log}" --shop "{shop}""#));
            plant.at(&now, &format!("import {sheet} --store STORE"));
            let [from_sheet, from_store] = [&sheet, "STORE"]
                .map(|book| plant.at(&now, &format!(r#"quote {book} --order "{rush}" --time-limit 5m"#)));
            assert_eq!(from_store["best"]["cost"], cost);
            for field in ["steps", "costs", "slips"] {
                assert_eq!(from_store["best"][field], from_sheet["best"][field]);
            }
            plant.at(&now, "export STORE --out out.csv");
            assert_eq!(plant.at(&now, "import out.csv --store STORE")["state"], "unchanged");
        });
    }
}
