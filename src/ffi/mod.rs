//! The C ABI: argument checks and translation, no mathematics.
//!
//! `include/hnf.h` is generated from this folder, so the doc comments of public items are written
//! for C programmers, and state the contracts that the `unsafe` blocks rest on. Each entry point
//! checks every argument, then computes, and only then writes its outputs.
#![allow(non_camel_case_types)]

// The header lists the functions in this order. Blank lines keep rustfmt from sorting the modules.
mod status;

mod matrix;

mod export;

mod bytes;

mod sparse;

mod nonzeros;

mod options;

mod callbacks;

mod hermite;

mod smith;

mod lattice;

mod reduction;

mod rational;

mod modular;

mod homology;

mod text;

mod boxed;
mod call;
mod compressed;
mod guard;
mod handle;
mod operation;
mod owned;
mod strided;
