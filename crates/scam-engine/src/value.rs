//! An immutable string of bytes that is cheap to copy and to cut.

use std::borrow::Borrow;
use std::cell::{Cell, OnceCell};
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::memory::{self, Charge};
use crate::text::{block, words};

/// A short value lives in `data`, padded with zeros, with its length in the last byte. A longer one
/// is a part of a shared buffer, and `data` holds its start and length.
///
/// `data` comes first and is always written whole. A copy then reads it just as it was written, which
/// the processor can do without waiting for memory.
#[derive(Clone, Default)]
#[repr(C)]
pub(crate) struct Value {
    data: [u8; 16],
    buffer: Option<Rc<Buffer>>,
}

impl Value {
    pub(crate) const EMPTY: Value = Value { buffer: None, data: [0; 16] };
    /// The longest value that needs no allocation.
    pub(crate) const INLINE: usize = 15;
    pub(crate) const MAX_LEN: usize = u32::MAX as usize;

    #[inline(always)]
    pub(crate) fn new(bytes: &[u8]) -> Value {
        if bytes.len() <= Value::INLINE { Value::inline(bytes) } else { Value::copy(bytes) }
    }

    pub(crate) fn from_vec(bytes: Vec<u8>) -> Value {
        if bytes.len() <= Value::INLINE { Value::inline(&bytes) } else { Value::own(bytes) }
    }

    pub(crate) fn number(number: usize) -> Value {
        Value::from_integer(number as i64)
    }

    #[inline(always)]
    pub(crate) fn from_integer(number: i64) -> Value {
        let Ok(mut rest @ ..100_000_000) = u32::try_from(number) else {
            return Value::from_long_integer(number);
        };
        let (mut digits, mut len) = (0, 0);
        loop {
            (digits, len) = (digits << 8 | u64::from(b'0' + (rest % 10) as u8), len + 1);
            rest /= 10;
            if rest == 0 {
                return Value { buffer: None, data: block::whole(u128::from(digits) | len << 120) };
            }
        }
    }

    /// The integer that the value spells, if it is short and spelled just as
    /// [`Value::from_integer`] would spell it.
    #[inline(always)]
    pub(crate) fn integer(&self) -> Option<i64> {
        let digit = |byte: u8| Some(i64::from(byte.wrapping_sub(b'0'))).filter(|&it| it < 10);
        let magnitude =
            |digits: &[u8]| digits.iter().try_fold(0, |it, &byte| Some(it * 10 + digit(byte)?));
        // In a long value the last byte of `data` is 0xff, so `get` fails.
        match self.data.get(..usize::from(self.data[15]))? {
            [only] => digit(*only),
            digits @ [b'1'..=b'9', ..] => magnitude(digits),
            [b'-', digits @ ..] if matches!(digits, [b'1'..=b'9', ..]) => Some(-magnitude(digits)?),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.data[15] == 0
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        match self.buffer {
            None => usize::from(self.data[15]),
            Some(_) => self.span().len(),
        }
    }

    /// The bytes of a short value followed by padding, which can be copied at a fixed size.
    #[inline(always)]
    pub(crate) fn padded(&self) -> Option<&[u8; 16]> {
        self.buffer.is_none().then_some(&self.data)
    }

    #[inline(always)]
    pub(crate) fn slice(&self, range: Range<usize>) -> Value {
        match &self.buffer {
            Some(buffer) if range.len() > Value::INLINE => {
                Value::shared(buffer.clone(), self.span().start + range.start, range.len())
            }
            _ => Value::inline(&self[range]),
        }
    }

    /// The value for `part`, which must be borrowed from this one.
    #[inline(always)]
    pub(crate) fn part(&self, part: &[u8]) -> Value {
        if part.len() <= Value::INLINE {
            return Value::inline(part);
        }
        let start = part.as_ptr().addr() - self.as_ptr().addr();
        self.slice(start..start + part.len())
    }

    /// Lets go of a buffer that is much larger than the text.
    #[inline(always)]
    pub(crate) fn compact(&mut self) {
        if self.buffer.as_ref().is_some_and(|buffer| buffer.bytes.len() / 8 > self.len() + 64) {
            *self = Value::copy(self);
        }
    }

    /// Adds to the end, in place when nothing else shares the buffer.
    pub(crate) fn append(&mut self, parts: &[&[u8]]) {
        let span = self.span();
        let unique = self.buffer.as_mut().and_then(Rc::get_mut);
        let Some(buffer) = unique.filter(|buffer| span == (0..buffer.bytes.len())) else {
            let mut bytes =
                Vec::with_capacity(self.len() + parts.iter().map(|it| it.len()).sum::<usize>());
            bytes.extend_from_slice(self);
            parts.iter().for_each(|part| bytes.extend_from_slice(part));
            *self = Value::from_vec(bytes);
            return;
        };
        for part in parts {
            if buffer.bytes.capacity() - buffer.bytes.len() < part.len() {
                buffer.bytes.reserve_exact(part.len() + buffer.bytes.len() / 4);
            }
            buffer.bytes.extend_from_slice(part);
        }
        buffer.charge.set(buffer.bytes.capacity() + BUFFER_OVERHEAD);
        buffer.scanned.set(0);
        buffer.index.take();
        self.data = Value::locate(0, buffer.bytes.len());
    }

    /// Whether the two are known to be equal without reading their text.
    #[inline]
    pub(crate) fn is_same(&self, other: &Value) -> bool {
        self.data == other.data && self.address() == other.address()
    }

    /// A hash that agrees with [`Value::is_same`].
    #[inline]
    pub(crate) fn identity(&self) -> u64 {
        let data = u128::from_le_bytes(self.data);
        let mixed = data as u64 ^ ((data >> 64) as u64).rotate_left(29) ^ self.address() as u64;
        mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    /// The bytes that this value keeps alive.
    pub(crate) fn footprint(&self) -> usize {
        self.buffer.as_ref().map_or(0, |buffer| buffer.bytes.len())
    }

    /// Where the words start, other than at offset 0, and the number to subtract from each.
    ///
    /// `cost` is about how many bytes the caller must scan without an index. One is built only when
    /// such scans have added up to more than it costs.
    #[inline]
    pub(crate) fn word_starts(&self, cost: usize) -> Option<(&[u32], usize)> {
        let buffer = self.buffer.as_ref().filter(|_| cost >= 64)?;
        let starts = &buffer.index(cost)?.starts;
        let span = self.span();
        let before = |offset: usize| starts.partition_point(|&start| (start as usize) < offset);
        let first = match span.start {
            0 => usize::from(starts.first() == Some(&0)),
            start => before(start + 1),
        };
        let last = if span.end == buffer.bytes.len() { starts.len() } else { before(span.end) };
        Some((&starts[first..last], span.start))
    }

    #[inline(always)]
    fn inline(bytes: &[u8]) -> Value {
        Value {
            buffer: None,
            data: block::whole(block::gather(bytes) | (bytes.len() as u128) << 120),
        }
    }

    #[inline(never)]
    fn from_long_integer(number: i64) -> Value {
        // The buffer is full of `-` and the digits overwrite its end, so a sign precedes them.
        let (mut text, mut rest) = ([b'-'; 20], number.unsigned_abs());
        let mut start = text.len();
        while rest > 0 {
            start -= 1;
            text[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        Value::new(&text[start - usize::from(number < 0)..])
    }

    #[inline(never)]
    fn copy(bytes: &[u8]) -> Value {
        Value::own(bytes.to_vec())
    }

    #[inline(always)]
    fn own(bytes: Vec<u8>) -> Value {
        let len = bytes.len();
        let charge = Charge::new(bytes.capacity() + BUFFER_OVERHEAD);
        let buffer = Buffer { bytes, charge, scanned: Cell::new(0), index: OnceCell::new() };
        Value::shared(Rc::new(buffer), 0, len)
    }

    #[inline(always)]
    fn shared(buffer: Rc<Buffer>, start: usize, len: usize) -> Value {
        Value { buffer: Some(buffer), data: Value::locate(start, len) }
    }

    #[inline(always)]
    fn locate(start: usize, len: usize) -> [u8; 16] {
        block::whole(u128::from(start as u64 | (len as u64) << 32) | 0xff << 120)
    }

    #[inline(always)]
    fn span(&self) -> Range<usize> {
        let [a, b, c, d, e, f, g, h, ..] = self.data;
        let start = u32::from_le_bytes([a, b, c, d]) as usize;
        start..start + u32::from_le_bytes([e, f, g, h]) as usize
    }

    #[inline(always)]
    fn address(&self) -> usize {
        self.buffer.as_ref().map_or(0, |buffer| Rc::as_ptr(buffer).addr())
    }
}

impl Deref for Value {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        match &self.buffer {
            None => &self.data[..usize::from(self.data[15] & 15)],
            Some(buffer) => &buffer.bytes[self.span()],
        }
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Value) -> bool {
        match (&self.buffer, &other.buffer) {
            (Some(_), Some(_)) => self.is_same(other) || **self == **other,
            _ => self.data == other.data,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl Borrow<[u8]> for Value {
    fn borrow(&self) -> &[u8] {
        self
    }
}

const BUFFER_OVERHEAD: usize = size_of::<Buffer>() + 16;

struct Buffer {
    bytes: Vec<u8>,
    charge: Charge,
    scanned: Cell<usize>,
    index: OnceCell<Box<WordIndex>>,
}

struct WordIndex {
    starts: Vec<u32>,
    _charge: Charge,
}

impl Buffer {
    fn index(&self, cost: usize) -> Option<&WordIndex> {
        if let Some(index) = self.index.get() {
            return Some(index);
        }
        self.scanned.set(self.scanned.get() + cost);
        if self.scanned.get() / 16 < self.bytes.len() || memory::available() / 8 < self.bytes.len()
        {
            return None;
        }
        Some(self.index.get_or_init(|| {
            let mut starts = Vec::with_capacity(words::count(&self.bytes));
            starts.extend(words::spans(&self.bytes).map(|span| span.start as u32));
            Box::new(WordIndex { _charge: Charge::new(4 * starts.len()), starts })
        }))
    }
}
