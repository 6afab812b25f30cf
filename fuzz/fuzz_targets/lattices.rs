//! Kernels, saturation and integer solutions.
#![no_main]

use hnf_fuzz::model::checks::{kernels, saturation, solve};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hnf_fuzz::run(bytes, &[kernels, saturation, solve]));
