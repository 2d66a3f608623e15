//! A simulated serial port, speaker and flash chip. Each panics if it is used in a way that real
//! hardware does not allow.

use std::collections::{HashMap, VecDeque};
use std::io::Read;
use std::sync::{Arc, Mutex};

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use link::board::{BufferState, CHUNK_SAMPLES, Serial, Speaker};
use link::chip::Output;

#[derive(Clone, Default)]
pub struct Pipe(Arc<Mutex<VecDeque<u8>>>);

impl Pipe {
    pub fn put(&self, bytes: &[u8]) {
        self.0.lock().unwrap().extend(bytes);
    }

    pub fn take(&self) -> Vec<u8> {
        self.0.lock().unwrap().drain(..).collect()
    }
}

pub struct Uart {
    pub rx: Pipe,
    pub tx: Pipe,
}

impl Serial for Uart {
    fn read(&mut self, bytes: &mut [u8]) -> usize {
        self.rx.0.lock().unwrap().read(bytes).unwrap()
    }

    fn write(&mut self, bytes: &[u8]) -> usize {
        self.tx.put(bytes);
        bytes.len()
    }
}

/// A speaker that records its samples. It accepts them at the sample rate, through a buffer of four
/// chunks.
#[derive(Default)]
pub struct RecordingSpeaker {
    pub samples: Vec<i16>,
    pub opened: Option<(Output, u32)>,
    /// In microseconds, as is `empty_at`.
    pub now: u64,
    empty_at: u64,
}

impl RecordingSpeaker {
    fn chunk_micros(&self) -> u64 {
        let (_, sample_rate) = self.opened.expect("an open speaker");
        CHUNK_SAMPLES as u64 * 1_000_000 / u64::from(sample_rate)
    }
}

impl Speaker for RecordingSpeaker {
    fn open(&mut self, output: Output, sample_rate: u32) {
        assert_eq!(self.opened.replace((output, sample_rate)), None);
        self.empty_at = self.now + 4 * self.chunk_micros();
    }

    fn close(&mut self) {
        self.opened = None;
    }

    fn buffer_state(&mut self) -> BufferState {
        match self.empty_at.checked_sub(self.now) {
            None => BufferState::Underrun,
            Some(left) if left <= 3 * self.chunk_micros() => BufferState::Ready,
            Some(_) => BufferState::Full,
        }
    }

    fn write(&mut self, chunk: &[i16; CHUNK_SAMPLES]) {
        assert_eq!(self.buffer_state(), BufferState::Ready);
        self.samples.extend(chunk);
        self.empty_at += self.chunk_micros();
    }
}

/// All clones share the same contents, so the contents survive a reset of the board.
#[derive(Clone, Default)]
pub struct Flash(Arc<Mutex<FlashContents>>);

#[derive(Default)]
struct FlashContents {
    /// An address that is not in the map is erased, and reads as 0xFF.
    bytes: HashMap<u32, u8>,
    operations_left: Option<usize>,
}

impl Flash {
    /// With `Some(n)`, the power fails halfway through the nth write or erase from now. `None`
    /// restores the power.
    pub fn fail_in(&self, operations: Option<usize>) {
        self.0.lock().unwrap().operations_left = operations;
    }

    fn change(
        &self,
        start: u32,
        length: usize,
        new: impl Fn(usize, u8) -> u8,
    ) -> Result<(), NorFlashErrorKind> {
        assert!(start >= 0x10_0000, "this would overwrite the firmware");
        let FlashContents { bytes, operations_left } = &mut *self.0.lock().unwrap();
        let done = match operations_left {
            Some(0) => 0,
            Some(1) => length / 2,
            _ => length,
        };
        *operations_left = operations_left.map(|left| left.saturating_sub(1));
        for (index, address) in (start..).take(done).enumerate() {
            let byte = bytes.entry(address).or_insert(0xFF);
            *byte = new(index, *byte);
        }
        if done == length { Ok(()) } else { Err(NorFlashErrorKind::Other) }
    }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 4;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len()).unwrap();
        let cells = self.0.lock().unwrap();
        for (byte, address) in bytes.iter_mut().zip(offset..) {
            *byte = cells.bytes.get(&address).copied().unwrap_or(0xFF);
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        0x20_0000
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 4_096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to).unwrap();
        self.change(from, (to - from) as usize, |_, _| 0xFF)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len()).unwrap();
        self.change(offset, bytes.len(), |index, old| old & bytes[index])
    }
}
