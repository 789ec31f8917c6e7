//! What Linux tells through its files.

mod cgroup;
pub mod logins;
mod process;
pub mod sensors;
pub mod usage;
