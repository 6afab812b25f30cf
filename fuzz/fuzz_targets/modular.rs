//! Forms and kernels modulo a number, and the minimal denominator.
#![no_main]

use hnf_fuzz::model::checks::{modular_forms, modular_kernels};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hnf_fuzz::run(bytes, &[modular_forms, modular_kernels]));
