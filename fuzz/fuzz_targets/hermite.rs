//! The Hermite form, its transform, pivots, rank and predicates.
#![no_main]

use hnf_fuzz::model::checks::{hermite, transform};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hnf_fuzz::run(bytes, &[hermite, transform]));
