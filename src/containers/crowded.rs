//! The hot loop for when spills are too common for a CPU to guess, as at the end of a trial.
//!
//! Room only shrinks, so a container that refuses a rectangle at the start of a block refuses it
//! later too. Every search of a block is therefore made first, with no branch and no store for the
//! next one to wait on. The rectangles are then placed in order, and the few whose container has
//! since been taken search on from it.
//!
//! These do not make it faster: starting it earlier, searching a window without first trying the
//! own container, making that first try with vectors, and joining the AVX2 comparisons into one
//! mask.

use super::filling::Filling;
use super::rooms::Rooms;
use super::shortcuts::Shortcuts;
use super::supply::Supply;
use crate::random::{BATCH, Backend, Batch, Lanes, Stream, WINDOW, on_backend};
use crate::support::bits::ones;

const MOST_BATCHES: usize = 16;
const BLOCK: usize = MOST_BATCHES * BATCH;
/// Rectangles that share a word, with a bit for each.
const WORD: usize = u64::BITS as usize;
/// Containers for each batch in a block. With fewer, its rectangles would often collide.
const CONTAINERS_A_BATCH: usize = 64;

/// Must not be called before the first spill, which it does not look for.
#[inline(always)]
pub(super) fn pack_crowded<S: Supply>(
    backend: impl Backend,
    filling: &mut Filling,
    supply: S,
    stream: Stream,
    batches: usize,
) {
    let d = filling.rooms.count();
    let mut lanes = supply.lanes(backend, stream);
    let mut drawn = [Batch::default(); MOST_BATCHES];
    let mut search = BlockSearch { targets: [0; BLOCK], needs: [0; BLOCK] };
    let block_batches = (d / CONTAINERS_A_BATCH).clamp(1, MOST_BATCHES);
    for first in (0..batches).step_by(block_batches) {
        let block = &mut drawn[..block_batches.min(batches - first)];
        for (number, batch) in block.iter_mut().enumerate() {
            lanes.draw(batch);
            // In a loop of its own, this is compiled to AVX-512 gathers across batches, which are slow.
            search.begin(number, batch, filling.rooms.least_counter(0));
            if !S::SPILLS_FAR {
                let counters = filling.rooms.counters().as_ptr();
                (0..BATCH)
                    .for_each(|index| backend.prefetch(counters.wrapping_add(batch.own(index))));
            }
        }
        let Filling { rooms, shortcuts, .. } = filling;
        let shortcuts =
            S::SPILLS_FAR.then(|| shortcuts.get_or_insert_with(|| Shortcuts::new(rooms, block)));
        search.run(backend, rooms, shortcuts, block);
        search.place(backend, filling, block);
    }
    filling.totals.arrived += (batches * BATCH) as u64;
    filling.totals.area += lanes.area();
}

struct BlockSearch {
    /// For each rectangle, the next container to try. All the narrower ones have refused it.
    targets: [u32; BLOCK],
    /// The least counter that takes each rectangle.
    needs: [i32; BLOCK],
}

impl BlockSearch {
    /// Starts a batch's rectangles at their own containers. `empty` is the counter of no room.
    #[inline(always)]
    fn begin(&mut self, number: usize, batch: &Batch, empty: i32) {
        self.needs.as_chunks_mut::<BATCH>().0[number] =
            std::array::from_fn(|index| empty + batch.rectangle(index).height as i32);
        self.targets.as_chunks_mut::<BATCH>().0[number] =
            std::array::from_fn(|index| batch.own(index) as u32);
    }

    /// Looks in each rectangle's first container, then in the next few, then through the tree.
    #[inline(always)]
    fn run(
        &mut self,
        backend: impl Backend,
        rooms: &mut Rooms<i32>,
        mut shortcuts: Option<&mut Shortcuts>,
        block: &[Batch],
    ) {
        let (d, length) = (rooms.count(), (block.len() * BATCH).min(BLOCK));
        if let Some(shortcuts) = &shortcuts {
            for (target, &need) in self.targets[..length].iter_mut().zip(&self.needs) {
                *target = shortcuts.start(*target as usize, need);
            }
        }
        // A bit marks each rectangle that needs the next pass. A list of them would be slower, since
        // where each entry is stored would depend on the comparison before it.
        let mut open = [0; BLOCK / WORD];
        let counters = &rooms.counters()[..=d];
        for (word, targets) in self.targets[..length].chunks(WORD).enumerate() {
            let (needs, mut refused) = (&self.needs[word * WORD..][..targets.len()], 0);
            for (&target, &need) in targets.iter().zip(needs).rev() {
                // Only with shortcuts is a start past the last container common enough to look for.
                let is_open = (target as usize) < d || shortcuts.is_none();
                refused = 2 * refused + u64::from((counters[target as usize] < need) & is_open);
            }
            open[word] = refused;
        }

        let own = |at: usize| block[at / BATCH].own(at % BATCH);
        let open = &mut open[..length.div_ceil(WORD)];
        for (word, open) in open.iter_mut().enumerate() {
            let mut far = 0;
            for bit in ones(*open) {
                let at = word * WORD + bit;
                let start = self.targets[at] as usize;
                let offset = rooms.first_nearby(backend, start, self.needs[at]);
                if let Some(shortcuts) = &mut shortcuts {
                    shortcuts.learn_nearby(backend, rooms, own(at), start);
                }
                self.targets[at] += offset as u32;
                far |= u64::from(offset == WINDOW) << bit;
            }
            *open = far;
        }
        for (word, &far) in open.iter().enumerate() {
            for at in ones(far).map(|bit| word * WORD + bit) {
                let start = self.targets[at] as usize - WINDOW;
                self.targets[at] =
                    rooms.first_past_window(backend, start, self.needs[at]).unwrap_or(d) as u32;
                if let Some(shortcuts) = &mut shortcuts {
                    shortcuts.learn_past_window(backend, rooms, own(at), start);
                }
            }
        }
    }

    /// Places the rectangles in order, once [`Self::run`] has found their containers.
    #[inline(always)]
    fn place(&self, backend: impl Backend, filling: &mut Filling, block: &[Batch]) {
        let (length, mut at) = ((block.len() * BATCH).min(BLOCK), 0);
        loop {
            at += filling.rooms.take_run(&self.targets[at..length], &self.needs[at..length]);
            let Some(batch) = block.get(at / BATCH) else { return };
            let (rectangle, target) = (batch.rectangle(at % BATCH), self.targets[at] as usize);
            if !filling.rooms.take_from(target, rectangle.height) {
                let own = batch.own(at % BATCH);
                on_backend!(backend, filling.place_from(backend, rectangle, own, target));
            }
            at += 1;
        }
    }
}
