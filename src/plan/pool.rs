//! x
use super::features::Input;
use crate::classical::Limit;

pub fn suits(p: &Input<'_>) -> bool {
    p.rows.max(p.cols) <= 256
}

pub fn limit(_: &Input<'_>) -> Limit {
    Limit::NONE
}
