//! Proven Hermite and Smith normal forms of integer matrices.
//!
//! ```
//! use hnf::{Matrix, Options};
//!
//! let a = Matrix::from_rows(&[[4, 6, 2], [0, 0, 10], [0, 5, 3]])?;
//! let h = hnf::hermite_form(a.view(), &Options::default())?;
//! assert_eq!(h, Matrix::from_rows(&[[4, 1, 9], [0, 5, 3], [0, 0, 10]])?);
//! # Ok::<(), hnf::Error>(())
//! ```

mod classical;
#[allow(unsafe_code)]
mod ffi;
mod forms;
mod general;
mod group;
mod hermite;
mod integer;
mod lattice;
mod lifting;
mod massager;
mod matrix;
mod plan;
mod presolve;
mod runtime;
#[allow(unsafe_code)]
mod simd;
mod sparse;
mod strategy;
pub mod text;
mod zmod;

pub use forms::*;
pub use matrix::owned::Matrix;
pub use matrix::view::MatrixView;
pub use rug::Integer;
pub use runtime::error::{Error, Obstruction, Result};
pub use runtime::options::{Algorithm, Convention, Options, Phase, Side, Triangle};
pub use runtime::route::{Step, Verdict};
