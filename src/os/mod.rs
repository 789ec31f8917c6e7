//! Everything that depends on the operating system, and every `unsafe` block.

pub mod waker;
