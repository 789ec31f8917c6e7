//! Puts ripbar's own cells and the child's output together on the terminal.

mod frame;

pub use frame::Frame;
