//! The storage of integer matrices, dense and sparse.

pub mod answers;
pub mod assembly;

#[allow(unsafe_code)]
pub mod dense;
pub mod echelon;
#[allow(unsafe_code)]
pub mod gmp;
pub mod grid;
#[allow(unsafe_code)]
pub mod mpn;
#[cfg(test)]
pub mod oracle;
pub mod owned;
#[allow(unsafe_code)]
pub mod packed;
mod rows;
#[cfg(test)]
pub mod samples;
pub mod sparse;
pub mod sparse_view;
pub mod stored;
pub mod support;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod unclaimed;
pub mod view;
