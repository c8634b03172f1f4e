//! Spaces in order of width, then room, then insertion.
//!
//! They are held in short blocks. A search is two bisections, an insertion moves only a part of one
//! block, and the neighbours of a space lie beside it in memory.

/// A block that reaches this length is split in two.
const LONGEST_BLOCK: usize = 32;

/// A gap, or the free part of a container.
#[derive(Clone, Copy)]
pub(super) struct Space {
    pub(super) width: u64,
    pub(super) room: u64,
    pub(super) strip: u32,
    pub(super) x: u64,
    pub(super) y: u128,
    /// The number of the last rectangle that changed it.
    pub(super) used_at: u32,
}

/// A width and a room.
type Size = (u64, u64);

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    block: usize,
    index: usize,
}

#[derive(Default)]
pub(super) struct SortedList {
    /// No block is ever empty.
    blocks: Vec<Vec<Space>>,
    /// The [`key`] of each block's last space.
    last_keys: Vec<u128>,
}

/// One number that sorts as a size does, and can be compared without a branch.
fn key((width, room): Size) -> u128 {
    u128::from(width) << 64 | u128::from(room)
}

fn key_of(space: &Space) -> u128 {
    key((space.width, space.room))
}

impl SortedList {
    pub(super) fn insert(&mut self, space: Space) {
        let wanted = key_of(&space);
        if self.blocks.is_empty() {
            self.blocks.push(Vec::with_capacity(LONGEST_BLOCK));
            self.last_keys.push(wanted);
        }
        let at = self.last_keys.partition_point(|&last| last <= wanted).min(self.blocks.len() - 1);
        let block = &mut self.blocks[at];
        block.insert(block.partition_point(|other| key_of(other) <= wanted), space);
        self.last_keys[at] = self.last_keys[at].max(wanted);
        if block.len() == LONGEST_BLOCK {
            let mut upper = Vec::with_capacity(LONGEST_BLOCK);
            upper.extend(block.drain(LONGEST_BLOCK / 2..));
            self.last_keys.insert(at, key_of(&block[block.len() - 1]));
            self.blocks.insert(at + 1, upper);
        }
    }

    pub(super) fn get(&self, Cursor { block, index }: Cursor) -> Space {
        self.blocks[block][index]
    }

    pub(super) fn remove(&mut self, Cursor { block, index }: Cursor) -> Space {
        let space = self.blocks[block].remove(index);
        match self.blocks[block].last() {
            Some(last) => self.last_keys[block] = key_of(last),
            None => {
                self.blocks.remove(block);
                self.last_keys.remove(block);
            }
        }
        space
    }

    /// Shows the spaces from the size `least` on, for as long as `visit` returns true.
    #[inline]
    pub(super) fn visit_from(&self, least: Size, mut visit: impl FnMut(Cursor, Size) -> bool) {
        let first = self.last_keys.partition_point(|&last| last < key(least));
        let Some(spaces) = self.blocks.get(first) else { return };
        let mut start = spaces.partition_point(|space| key_of(space) < key(least));
        for (block, spaces) in self.blocks.iter().enumerate().skip(first) {
            for (index, space) in spaces.iter().enumerate().skip(start) {
                if !visit(Cursor { block, index }, (space.width, space.room)) {
                    return;
                }
            }
            start = 0;
        }
    }

    pub(super) fn into_spaces(self) -> impl Iterator<Item = Space> {
        self.blocks.into_iter().flatten()
    }
}
