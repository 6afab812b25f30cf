pub mod cases;
pub mod forced;
pub mod memory;
mod routes;
