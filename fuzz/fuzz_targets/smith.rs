//! The Smith form, its transforms, the determinant and the massager.
#![no_main]

use hnf_fuzz::model::checks::{smith, smith_transforms, square};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hnf_fuzz::run(
    bytes,
    &[smith, smith_transforms, square]
));
