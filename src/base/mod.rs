//! The ground floor: matrices, options, errors and the state of one call.

pub mod context;
pub mod echelon;
pub mod error;
#[allow(unsafe_code)]
pub mod gmp;
pub mod grid;
pub mod matrix;
pub mod memory;
pub mod options;
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod placement;
#[allow(unsafe_code)]
mod pool;
#[allow(unsafe_code)]
pub mod system;
#[cfg(test)]
pub mod testing;
#[allow(unsafe_code)]
pub mod view;
