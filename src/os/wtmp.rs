//! An entry in the system's record of logins (utmp(5)).

pub struct Login {
    pub time: jiff::Timestamp,
    pub terminal: String,
    pub host: String,
}
