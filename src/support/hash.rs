//! A hash for names that are stored. The standard hasher may change between Rust releases.

/// FNV-1a, in 64 bits.
pub(crate) struct Fnv(pub(crate) u64);

impl Default for Fnv {
    fn default() -> Self {
        Self(0xCBF2_9CE4_8422_2325)
    }
}

impl Fnv {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        }
    }

    /// The hash in 32 bits.
    pub(crate) fn folded(&self) -> u32 {
        (self.0 >> 32 ^ self.0) as u32
    }
}
