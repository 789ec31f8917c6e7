//! The system's record of logins.

pub struct Login {
    pub time: jiff::Timestamp,
    pub terminal: String,
    pub host: String,
}
