//! Every operation, through the public API.
//!
//! | variable | effect |
//! |---|---|
//! | `HNF_SOAK=20` | twenty times as many random cases |
//! | `HNF_CASE=17` | only the random case of that number, which a failure names |
//! | `HNF_TRACE=1` | names each random case before it runs, to find one that never ends |
//! | `HNF_CORPUS=DIR` | the reference corpus, if it is not in `../shared/corpus` |

mod arguments;
mod cases;
mod corpus;
mod extremes;
mod model;
mod paper;
mod peers;
mod properties;
mod rational;
mod reports;
