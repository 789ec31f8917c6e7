//! Who is logged in.

use std::sync::Mutex;

use crate::os::wtmp::Login;

/// The C library reads the records through one cursor.
static CURSOR: Mutex<()> = Mutex::new(());

/// The C library gives no portable way to the log of earlier logins.
pub fn logins(_user: &str) -> impl Iterator<Item = Login> {
    std::iter::empty()
}

pub fn count() -> Option<usize> {
    let _cursor = CURSOR.lock().ok()?;
    let mut count = 0;
    // SAFETY: each record is valid until the next call, which the lock leaves to this thread.
    unsafe {
        libc::setutxent();
        while let Some(record) = libc::getutxent().as_ref() {
            count += usize::from(record.ut_type == libc::USER_PROCESS);
        }
        libc::endutxent();
    }
    Some(count)
}
