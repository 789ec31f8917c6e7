//! Tells whether a file is what a blob was made from, for the filters whose blobs say so.

use std::fs::File;
use std::io::{self, Read};
use std::time::Instant;

use hmac::{Hmac, KeyInit, Mac};
use memchr::memmem;
use sha1::Sha1;
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use super::discovery::Repository;
use super::{files, hexadecimal};

/// How much of a blob's start tells what it was made from. An LFS pointer is shorter than this.
pub const BLOB_START: u64 = 1024;
const CRYPT_MAGIC: &[u8] = b"\0GITCRYPT\0";
const CRYPT_NONCE_LEN: usize = 12;
const CRYPT_KEY_MAGIC: &[u8] = b"\0GITCRYPTKEY\0\0\0\x02";
const CRYPT_KEY_LIMIT: u64 = 16 * 1024;
/// The numbers of two fields in a key file.
const FIELD_END: u32 = 0;
const FIELD_HMAC_KEY: u32 = 5;

pub type Fingerprint = [u8; 32];

pub enum Driver {
    /// git-lfs. Its blob is a pointer, with a line `oid sha256:HASH` (its spec.md, The Pointer).
    Lfs,
    /// A filter called `lfs` with another command. A blob that is no pointer tells nothing.
    PerhapsLfs,
    /// git-crypt, with its key for HMAC. Its blob starts with a nonce, which is the start of the
    /// file's HMAC-SHA1 (its README, Security).
    Crypt(Zeroizing<Vec<u8>>),
    /// Any other filter, whose result only running it could tell.
    Opaque,
}

impl Driver {
    /// `command` is what the config would have run. A filter can be called `lfs` and be any other.
    pub fn of(name: &[u8], command: &[u8], repository: &Repository) -> Self {
        let is_lfs = [b"git-lfs", b"git lfs"].iter().any(|it| memmem::find(command, *it).is_some());
        let key_name = match name.strip_prefix(b"git-crypt") {
            _ if is_lfs => return Self::Lfs,
            _ if name == b"lfs" => return Self::PerhapsLfs,
            Some(b"") => &b"default"[..],
            Some([b'-', key_name @ ..]) => key_name,
            _ => return Self::Opaque,
        };
        let key =
            [repository.git_directory(), repository.common_directory()].iter().find_map(|it| {
                let path = it.join("git-crypt/keys").join(files::as_path(key_name));
                hmac_key(&Zeroizing::new(files::start_of(&path, CRYPT_KEY_LIMIT)?))
            });
        key.map_or(Self::Opaque, Self::Crypt)
    }

    /// Whether the filter makes of `file` the blob that has this start. None if it cannot be told.
    pub fn makes(&self, file: &File, blob: &[u8], deadline: Instant) -> io::Result<Option<bool>> {
        match self {
            Self::Opaque => Ok(None),
            Self::Lfs | Self::PerhapsLfs => {
                let mut lines = blob.split(|&byte| byte == b'\n');
                // An extension is one more filter, which ran before the hash (git-lfs's
                // extensions.md).
                if lines.clone().any(|line| line.starts_with(b"ext-")) {
                    return Ok(None);
                }
                let Some(hash) = lines.find_map(|line| line.strip_prefix(b"oid sha256:")) else {
                    return Ok(matches!(self, Self::Lfs).then_some(false));
                };
                Ok(Some(hexadecimal(&fingerprint(file, deadline)?).as_bytes() == hash))
            }
            Self::Crypt(key) => {
                let nonce = blob.strip_prefix(CRYPT_MAGIC).and_then(|it| it.get(..CRYPT_NONCE_LEN));
                let (Some(nonce), Ok(mut mac)) = (nonce, Hmac::<Sha1>::new_from_slice(key)) else {
                    return Ok(Some(false));
                };
                feed(file, deadline, |bytes| mac.update(bytes))?;
                Ok(Some(mac.verify_truncated_left(nonce).is_ok()))
            }
        }
    }
}

pub fn fingerprint(file: &File, deadline: Instant) -> io::Result<Fingerprint> {
    let mut hash = Sha256::new();
    feed(file, deadline, |bytes| hash.update(bytes))?;
    Ok(hash.finalize().into())
}

fn feed(mut file: &File, deadline: Instant, mut take: impl FnMut(&[u8])) -> io::Result<()> {
    let mut buffer = vec![0; 64 * 1024];
    while let len @ 1.. = file.read(&mut buffer)? {
        if Instant::now() > deadline {
            return Err(io::ErrorKind::TimedOut.into());
        }
        take(&buffer[..len]);
    }
    Ok(())
}

/// A key file is a header and then the keys, the newest first. Each is a list of fields: a number,
/// a length and the bytes. The number that ends a list stands alone (git-crypt's key.cpp).
fn hmac_key(key_file: &[u8]) -> Option<Zeroizing<Vec<u8>>> {
    let mut rest = key_file.strip_prefix(CRYPT_KEY_MAGIC)?;
    let number = |rest: &mut &[u8]| Some(u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?));
    loop {
        let field = number(&mut rest)?;
        let len = if field == FIELD_END { 0 } else { number(&mut rest)? };
        let bytes = rest.split_off(..len as usize)?;
        if field == FIELD_HMAC_KEY {
            return Some(Zeroizing::new(bytes.into()));
        }
    }
}
