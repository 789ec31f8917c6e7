//! The system's record of logins.

pub use super::native::logins::logins;

pub struct Login {
    pub time: jiff::Timestamp,
    pub terminal: String,
    pub host: String,
}
