//! A matrix that is put together from parts of others.
