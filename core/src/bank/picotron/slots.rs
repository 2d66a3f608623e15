//! The numbered slots that hold one kind of record.

use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use bytemuck::Pod;
use synth::picotron::{Instrument, Pattern, Track};

/// An instrument, track or pattern. Memory has a fixed-size array of each. A record of all zeros is
/// a free slot.
pub trait Record: Pod + Default + PartialEq {
    const NOUN: &str;
    /// The offset of the first record in the image.
    const OFFSET: usize;
    const SLOTS: usize;
    /// How many of the slots Picotron's own editor shows.
    const SHOWN: usize = Self::SLOTS;

    fn is_zero(&self) -> bool {
        *self == Self::zeroed()
    }
}

impl Record for Pattern {
    const NOUN: &str = "pattern";
    const OFFSET: usize = 0x100;
    const SLOTS: usize = 128;
}

impl Record for Instrument {
    const NOUN: &str = "instrument";
    const OFFSET: usize = 0x10000;
    const SLOTS: usize = 128;
    const SHOWN: usize = 64;
}

impl Record for Track {
    const NOUN: &str = "track";
    const OFFSET: usize = 0x20000;
    const SLOTS: usize = 399;
    const SHOWN: usize = 384;
}

/// Always [`Record::SLOTS`] long. Writing to a slot copies only that record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slots<T>(Arc<[Arc<T>]>);

impl<T: Record> Slots<T> {
    pub fn get(&self, number: usize) -> Option<&T> {
        self.0.get(number).map(|record| &**record)
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        self.0.iter().map(|record| &**record).enumerate()
    }

    /// Reads the records from `image`, and sets their bytes there to zero.
    pub(super) fn take_from(image: &mut [u8]) -> Self {
        let records = bytemuck::cast_slice_mut(&mut image[Self::region()]);
        Self(
            records
                .iter_mut()
                .map(|record| std::mem::replace(record, T::zeroed()).into())
                .collect(),
        )
    }

    pub(super) fn put_in(&self, image: &mut [u8]) {
        let records: &mut [T] = bytemuck::cast_slice_mut(&mut image[Self::region()]);
        self.iter().for_each(|(number, record)| records[number] = *record);
    }

    fn region() -> Range<usize> {
        T::OFFSET..T::OFFSET + T::SLOTS * size_of::<T>()
    }
}

impl<T: Record> Default for Slots<T> {
    fn default() -> Self {
        Self(std::iter::repeat_n(Arc::new(T::zeroed()), T::SLOTS).collect())
    }
}

impl<T> Index<usize> for Slots<T> {
    type Output = T;

    fn index(&self, number: usize) -> &T {
        &self.0[number]
    }
}

impl<T: Clone> IndexMut<usize> for Slots<T> {
    fn index_mut(&mut self, number: usize) -> &mut T {
        Arc::make_mut(&mut Arc::make_mut(&mut self.0)[number])
    }
}
