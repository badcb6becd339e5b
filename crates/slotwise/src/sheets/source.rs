//! The bytes of a sheet, and the limits on them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::error::{Cause, Limit, SheetError};

/// A sheet's content, from a file or an upload. Its format is told from the bytes, not the name.
#[derive(Debug, Clone)]
pub struct Source {
    /// What errors call it.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Source {
    pub fn read(path: impl AsRef<Path>) -> Result<Self, SheetError> {
        let name = path.as_ref().display().to_string();
        match bytes_of(path.as_ref()) {
            Ok(Some(bytes)) => Ok(Self { name, bytes }),
            Ok(None) => Err(SheetError::new(&name, None, Cause::Past(Limit::FileBytes))),
            Err(error) => Err(SheetError::new(&name, None, Cause::Io(error))),
        }
    }
}

/// None past the limit. A pipe has no length, so the read itself is bounded too.
fn bytes_of(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let most = Limit::FileBytes.most();
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length > most {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    file.take(most + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= most).then_some(bytes))
}
