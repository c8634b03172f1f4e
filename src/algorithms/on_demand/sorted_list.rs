//! Spaces in order of width, then room, then insertion.
//!
//! Their sizes are held in short blocks. A search looks at little but widths, an insertion moves
//! only a part of one block, and the neighbours of a space lie beside it in memory.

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

/// A place in a list, until the list next changes.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    block: usize,
    index: usize,
}

#[derive(Default)]
pub(super) struct SortedList {
    /// No block is ever empty.
    #[expect(clippy::vec_box, reason = "a split would move every later block")]
    blocks: Vec<Box<Block>>,
    /// The width of each block's last space.
    last_widths: Vec<u64>,
    /// In no order, so that they never move.
    spaces: Vec<Space>,
    /// The indices in `spaces` that can be used again.
    unused: Vec<u32>,
}

struct Block {
    /// After the last space they are `u64::MAX`, so every search takes the same steps.
    widths: [u64; LONGEST_BLOCK],
    rooms: [u64; LONGEST_BLOCK],
    /// The index of each space in the list's `spaces`.
    slots: [u32; LONGEST_BLOCK],
    length: usize,
}

impl Block {
    const EMPTY: Self = Self {
        widths: [u64::MAX; LONGEST_BLOCK],
        rooms: [0; LONGEST_BLOCK],
        slots: [0; LONGEST_BLOCK],
        length: 0,
    };

    /// One number that sorts as the size at an index does, and can be compared without a branch.
    fn key(&self, index: usize) -> u128 {
        key((self.widths[index], self.rooms[index]))
    }

    fn split_off_upper_half(&mut self) -> Self {
        const HALF: usize = LONGEST_BLOCK / 2;
        let mut upper = Self { length: HALF, ..Self::EMPTY };
        upper.widths[..HALF].swap_with_slice(&mut self.widths[HALF..]);
        upper.rooms[..HALF].copy_from_slice(&self.rooms[HALF..]);
        upper.slots[..HALF].copy_from_slice(&self.slots[HALF..]);
        self.length = HALF;
        upper
    }
}

fn key((width, room): Size) -> u128 {
    u128::from(width) << 64 | u128::from(room)
}

/// The first index of a block that is not before the wanted one. It finds the right eight, then the
/// right two, and then the index. The tests of each step do not wait for each other.
#[inline(always)]
fn first_not_before(is_before: impl Fn(usize) -> bool) -> usize {
    let passed = |index: usize| usize::from(is_before(index % LONGEST_BLOCK));
    let eight = 8 * (passed(7) + passed(15) + passed(23));
    let two = eight + 2 * (passed(eight + 1) + passed(eight + 3) + passed(eight + 5));
    two + passed(two)
}

impl SortedList {
    pub(super) fn insert(&mut self, space: Space) {
        // A list is rebuilt in order, and then no space needs a search.
        let Cursor { block: mut at, mut index } = match self.last_widths.last() {
            Some(&last) if last < space.width => Cursor { block: self.blocks.len(), index: 0 },
            _ => self.first_from((space.width, space.room + 1)),
        };
        if self.blocks.is_empty() {
            self.blocks.push(Box::new(Block::EMPTY));
            self.last_widths.push(space.width);
        } else if at == self.blocks.len() {
            at -= 1;
            (index, self.last_widths[at]) = (self.blocks[at].length, space.width);
        }
        let slot = self.unused.pop().unwrap_or_else(|| {
            self.spaces.push(space);
            self.spaces.len() as u32 - 1
        });
        self.spaces[slot as usize] = space;
        let block = &mut self.blocks[at];
        if index < block.length {
            block.widths.copy_within(index..block.length, index + 1);
            block.rooms.copy_within(index..block.length, index + 1);
            block.slots.copy_within(index..block.length, index + 1);
        }
        (block.widths[index], block.rooms[index]) = (space.width, space.room);
        block.slots[index] = slot;
        block.length += 1;
        if block.length == LONGEST_BLOCK {
            let upper = block.split_off_upper_half();
            self.last_widths.insert(at, block.widths[block.length - 1]);
            self.blocks.insert(at + 1, Box::new(upper));
        }
    }

    pub(super) fn get(&self, Cursor { block, index }: Cursor) -> Space {
        self.spaces[self.blocks[block].slots[index] as usize]
    }

    pub(super) fn remove(&mut self, Cursor { block: at, index }: Cursor) {
        let block = &mut self.blocks[at];
        self.unused.push(block.slots[index]);
        block.widths.copy_within(index + 1..=block.length, index);
        block.rooms.copy_within(index + 1..block.length, index);
        block.slots.copy_within(index + 1..block.length, index);
        block.length -= 1;
        if block.length > 0 {
            self.last_widths[at] = block.widths[block.length - 1];
        } else {
            self.blocks.remove(at);
            self.last_widths.remove(at);
        }
    }

    /// Replaces a space by one of the same width and less room, if that plainly keeps the order.
    pub(super) fn shrink_in_place(&mut self, Cursor { block, index }: Cursor, rest: Space) -> bool {
        let block = &mut self.blocks[block];
        let keeps_order = index > 0 && block.key(index - 1) <= key((rest.width, rest.room));
        if keeps_order {
            (block.rooms[index], self.spaces[block.slots[index] as usize]) = (rest.room, rest);
        }
        keeps_order
    }

    /// The first space of at least this size, or the end of the list.
    #[inline(always)]
    pub(super) fn first_from(&self, (width, room): Size) -> Cursor {
        let at = self.last_widths.partition_point(|&last| last < width);
        let Some(block) = self.blocks.get(at) else { return Cursor { block: at, index: 0 } };
        let index = first_not_before(|index| block.widths[index] < width);
        if block.widths[index] == width {
            return self.first_by_key(at, (width, room));
        }
        Cursor { block: at, index }
    }

    /// The same from a given block on, for when rooms must be compared too.
    #[inline(never)]
    fn first_by_key(&self, mut at: usize, least: Size) -> Cursor {
        if self.last_widths[at] == least.0 {
            at += self.blocks[at..].partition_point(|it| it.key(it.length - 1) < key(least));
        }
        let within = |block: &Block| first_not_before(|index| block.key(index) < key(least));
        Cursor { block: at, index: self.blocks.get(at).map_or(0, |block| within(block)) }
    }

    /// `None` at the end of the list.
    #[inline]
    pub(super) fn size_at(&self, Cursor { block, index }: Cursor) -> Option<Size> {
        let block = self.blocks.get(block)?;
        Some((block.widths[index], block.rooms[index]))
    }

    #[inline]
    pub(super) fn after(&self, Cursor { block, index }: Cursor) -> Cursor {
        match index + 1 == self.blocks[block].length {
            true => Cursor { block: block + 1, index: 0 },
            false => Cursor { block, index: index + 1 },
        }
    }

    pub(super) fn spaces(&self) -> impl Iterator<Item = Space> {
        let slots = self.blocks.iter().flat_map(|block| &block.slots[..block.length]);
        slots.map(|&slot| self.spaces[slot as usize])
    }
}
