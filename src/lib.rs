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

mod base;
mod elimination;
mod engine;
#[allow(unsafe_code)]
mod ffi;
mod forms;
mod hermite;
mod integer;
#[allow(unsafe_code)]
mod kernel;
mod lifting;
mod massager;
mod modular;
pub mod text;

pub use base::error::{Error, Result};
pub use base::matrix::Matrix;
pub use base::options::{Algorithm, Convention, Options, Phase, Side, Triangle};
pub use base::view::MatrixView;
pub use forms::*;
pub use rug::Integer;
