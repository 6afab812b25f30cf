//! What the tests and the fuzz targets share: inputs, right answers, and the comparisons.

pub mod checks;
pub mod families;
pub mod judge;
pub mod oracle;
pub mod planted;
pub mod random;
pub mod table;
pub mod trial;
