//! `hnf._native`, the compiled part of the Python package, on the stable ABI of Python 3.11.
//!
//! It moves lists and arrays of words into and out of libhnf. What is known of other libraries'
//! matrices stands in `hnf/_input.py` and `hnf/_output.py`, which it calls when it meets one.

mod answer;
mod arguments;
mod call;
#[path = "../../src/bin/hnf/command/mod.rs"]
mod command;
mod entries;
mod errors;
mod homology;
mod input;
mod integers;
mod keywords;
mod operations;
mod output;
mod stack;
mod text;

use pyo3::prelude::*;
use std::ffi::OsString;

// Lists are read with no lock but the GIL.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // A panic becomes an exception, so it need not print. No other library shares this hook.
    std::panic::set_hook(Box::new(|_| ()));
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("FORMATS", text::format_names())?;
    module.add_function(wrap_pyfunction!(text::read, module)?)?;
    module.add_function(wrap_pyfunction!(text::write, module)?)?;
    module.add_function(wrap_pyfunction!(text::write_pieces, module)?)?;
    module.add_function(wrap_pyfunction!(text::describe_group, module)?)?;
    module.add_function(wrap_pyfunction!(homology::homology, module)?)?;
    module.add_function(wrap_pyfunction!(homology::homology_with_cycles, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    operations::add_to(module)
}

/// Runs the command `hnf`, and gives its exit status. It frees no matrix: exit afterwards.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
    call::detached(py, || Ok(command::run(arguments)))
}

/// The function or class `$name` of the package's module `$module`, which is looked up once.
macro_rules! python {
    ($py:expr, $module:literal, $name:literal) => {{
        use pyo3::{Py, PyAny, sync::PyOnceLock};
        static FOUND: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        FOUND.import($py, concat!("hnf.", $module), $name)?
    }};
}
pub(crate) use python;
