//! The byte encoding that objects, environments, the cache and the bundle share.

use std::sync::OnceLock;

use bstr::BString;
use scam_ir::Interface;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::Hash;

/// Encodes `names` as one word, for `(current-env)` and the `compile` module.
pub fn encode_environment(names: &Interface) -> String {
    let digits = seal(&encode(names)).into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| char::from(b'a' + digit)).collect()
}

/// Reads the word that `(current-env)` starts with.
pub fn decode_environment(word: &[u8]) -> Option<Interface> {
    let pairs =
        word.as_chunks().0.iter().map(|pair| pair.map(|digit| digit.wrapping_sub(b'a') & 15));
    decode(unseal(&pairs.map(|[high, low]| high << 4 | low).collect::<Vec<u8>>())?)
}

/// A stored value that is decoded only if it is wanted.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Deferred<T> {
    bytes: BString,
    #[serde(skip)]
    value: OnceLock<Option<T>>,
}

impl<T: Serialize + DeserializeOwned> Deferred<T> {
    pub fn new(value: &T) -> Deferred<T> {
        Deferred { bytes: encode(value).into(), value: OnceLock::new() }
    }

    pub fn get(&self) -> Option<&T> {
        self.value.get_or_init(|| decode(&self.bytes)).as_ref()
    }
}

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data can be serialised")
}

pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok()
}

/// The hash of the encoding of `value`.
pub fn digest(value: &impl Serialize) -> Hash {
    blake3::hash(&encode(value)).into()
}

/// Puts a checksum in front of `payload`.
pub fn seal(payload: &[u8]) -> Vec<u8> {
    [blake3::hash(payload).as_bytes(), payload].concat()
}

/// The payload that [`seal`] was given, unless it has been damaged.
pub fn unseal(sealed: &[u8]) -> Option<&[u8]> {
    let (sum, payload) = sealed.split_first_chunk()?;
    (blake3::hash(payload) == *sum).then_some(payload)
}
