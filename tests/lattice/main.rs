//! Reduced bases, short answers and the sizes of Smith transforms, against exact checks.

mod gram;
mod lll;
mod oracle;
mod samples;
mod short;
mod swell;
mod targets;
