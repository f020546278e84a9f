//! The seeds of the property tests that generate scripts.

/// The first `count` seeds; or those of `TSYM_SEEDS=FROM..TO`, for a longer search.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("TSYM_SEEDS") else { return 0..count };
    let (from, to) = range.split_once("..").unwrap();
    from.parse().unwrap()..to.parse().unwrap()
}
