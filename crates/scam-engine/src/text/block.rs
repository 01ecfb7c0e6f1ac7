//! Tests many bytes at once. A result has one bit for each byte, the first byte's lowest.

use wide::{u8x16, u64x2};

/// Sixteen bytes.
#[derive(Clone, Copy)]
pub(crate) struct Block(u8x16);

/// Which bytes of a block pass a test.
#[derive(Clone, Copy)]
pub(crate) struct Hits(u8x16);

impl Block {
    #[inline(always)]
    pub(crate) fn new(bytes: &[u8; 16]) -> Block {
        Block(u8x16::new(*bytes))
    }

    /// The start of `text`, padded with zeros.
    #[inline(always)]
    pub(crate) fn load(text: &[u8]) -> Block {
        match text.first_chunk() {
            Some(bytes) => Block::new(bytes),
            None => Block::new(&whole(gather(text))),
        }
    }

    #[inline(always)]
    pub(crate) fn equal(self, byte: u8) -> Hits {
        Hits(self.0.cmp_eq(u8x16::splat(byte)))
    }

    /// The bytes that are white space: a space, or one of the five from tab to CR.
    #[inline(always)]
    pub(crate) fn spaces(self) -> Hits {
        let offset = self.0 - u8x16::splat(b'\t');
        self.equal(b' ') | Hits(offset.min(u8x16::splat(4)).cmp_eq(offset))
    }
}

impl Hits {
    #[inline(always)]
    pub(crate) fn bits(self) -> u64 {
        u64::from(self.0.move_mask().cast_unsigned())
    }
}

impl std::ops::BitOr for Hits {
    type Output = Hits;

    #[inline(always)]
    fn bitor(self, other: Hits) -> Hits {
        Hits(self.0 | other.0)
    }
}

/// How many bytes [`scan`] looks at.
pub(crate) const STRIDE: usize = 64;

/// Tests the first [`STRIDE`] bytes of `text`, or all if there are fewer.
#[inline(always)]
pub(crate) fn scan(text: &[u8], test: impl Fn(Block) -> Hits) -> u64 {
    if let Some(stride) = text.first_chunk::<STRIDE>() {
        let blocks = stride.as_chunks().0;
        let bits = |index: usize| test(Block::new(&blocks[index])).bits() << (16 * index);
        return bits(0) | bits(1) | bits(2) | bits(3);
    }
    let Some(last) = text.last_chunk() else {
        return test(Block::load(text)).bits() & below(text.len());
    };
    let mut bits = test(Block::new(last)).bits() << (text.len() - 16);
    for (index, block) in text.as_chunks().0.iter().enumerate() {
        bits |= test(Block::new(block)).bits() << (16 * index);
    }
    bits
}

/// The first byte of `text` to pass a test.
#[inline(always)]
pub(crate) fn position(text: &[u8], test: impl Fn(Block) -> Hits + Copy) -> Option<usize> {
    let mut at = 0;
    while at < text.len() {
        match scan(&text[at..], test) {
            0 => at += STRIDE,
            bits => return Some(at + bits.trailing_zeros() as usize),
        }
    }
    None
}

/// A mask with the bits of the first `len` bytes set.
#[inline(always)]
pub(crate) fn below(len: usize) -> u64 {
    if len >= STRIDE { u64::MAX } else { (1 << len) - 1 }
}

/// The offsets of the bits that are set, lowest first.
pub(crate) struct Offsets(pub(crate) u64);

impl Iterator for Offsets {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let offset = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(offset)
    }
}

/// Up to 15 bytes as a number. Overlapping loads are much faster than a call to `memcpy`.
#[inline(always)]
pub(crate) fn gather(bytes: &[u8]) -> u128 {
    let len = bytes.len();
    if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let high = u64::from_le_bytes(*tail) >> 8 >> (8 * (15 - len));
        u128::from(u64::from_le_bytes(*head)) | u128::from(high) << 64
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let (head, tail) = (u32::from_le_bytes(*head), u32::from_le_bytes(*tail));
        u128::from(u64::from(head) | u64::from(tail) << (8 * (len - 4)))
    } else if len > 0 {
        let at = |index: usize| u32::from(bytes[index]) << (8 * index);
        u128::from(at(0) | at(len / 2) | at(len - 1))
    } else {
        0
    }
}

/// The bytes of a number, lowest first, put together in a vector register instead of in memory.
#[inline(always)]
pub(crate) fn whole(bits: u128) -> [u8; 16] {
    let halves = |low: u64, high: u64| u64x2::new([low.to_le(), high.to_le()]);
    bytemuck::cast(halves(bits as u64, 0) | halves(0, (bits >> 64) as u64))
}
