pub mod forced;
mod routes;
