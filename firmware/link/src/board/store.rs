//! The bank in flash.
//!
//! There are two slots. A new bank goes into the one that is not in use, and its header is written
//! last, so power can fail at any moment and leave either the old bank or the new one.

use embedded_storage::nor_flash::NorFlash;

use crate::chip::Output;
use crate::frame::CRC;
use crate::message::{MAX_CHUNK_BYTES, Refusal};
use crate::record::{RECORD_BYTES, Record};

/// The addresses of the two slots. The first megabyte is reserved for the bootloader and the
/// firmware.
const SLOTS: [u32; 2] = [0x10_0000, 0x14_0000];
const SLOT_BYTES: u32 = 0x4_0000;

/// The magic number, the serial number, the bank's length, and a CRC-32 of the bank followed by
/// those three fields.
type Header = [[u8; 4]; 4];
const HEADER_BYTES: u32 = size_of::<Header>() as u32;
const MAGIC: [u8; 4] = *b"BLP1";

pub const MAX_BANK_BYTES: u32 = SLOT_BYTES - HEADER_BYTES;

/// Word-aligned, so that the flash driver does not need to copy it through a 4 KB buffer on the
/// stack.
#[repr(align(4))]
pub struct Buffer([u8; RECORD_BYTES]);

impl Default for Buffer {
    fn default() -> Self {
        Self([0; RECORD_BYTES])
    }
}

#[derive(Clone, Copy)]
struct Bank {
    slot: u32,
    serial: u32,
    length: u32,
}

pub struct Store<F> {
    flash: F,
    current: Option<Bank>,
    /// The bank being written, with its length so far.
    incoming: Option<Bank>,
}

impl<F: NorFlash> Store<F> {
    pub fn open(flash: F) -> Self {
        let mut store = Self { flash, current: None, incoming: None };
        let whole = SLOTS.into_iter().filter_map(|slot| store.bank_in(slot));
        store.current = whole.max_by_key(|bank| bank.serial);
        store
    }

    pub fn output(&mut self) -> Option<Output> {
        match self.record(0, &mut Buffer::default())? {
            (Record::Output(output), _) => Some(output),
            _ => None,
        }
    }

    /// The record at `offset` and the offset of the next; none at the bank's end.
    pub fn record<'a>(&mut self, offset: u32, buffer: &'a mut Buffer) -> Option<(Record<'a>, u32)> {
        let bytes = self.read(self.current?, offset, buffer)?;
        let (record, rest) = postcard::take_from_bytes(bytes).ok()?;
        Some((record, offset + (bytes.len() - rest.len()).next_multiple_of(4) as u32))
    }

    pub fn begin(&mut self) -> Result<(), Refusal> {
        self.incoming = None;
        if self.flash.capacity() < (SLOTS[1] + SLOT_BYTES) as usize {
            return Err(Refusal::FlashFailed);
        }
        let slot = SLOTS[usize::from(self.current.is_some_and(|bank| bank.slot == SLOTS[0]))];
        let serial = self.current.map_or(0, |bank| bank.serial.wrapping_add(1));
        self.erase(slot)?;
        self.incoming = Some(Bank { slot, serial, length: 0 });
        Ok(())
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Refusal> {
        let bank = self.incoming.take().ok_or(Refusal::OutOfOrder)?;
        let length = bank.length + bytes.len() as u32;
        if length > MAX_BANK_BYTES || bytes.len() > MAX_CHUNK_BYTES {
            return Err(Refusal::OverLimit);
        } else if !bytes.len().is_multiple_of(4) {
            return Err(Refusal::NotUnderstood);
        }
        let start = bank.slot + HEADER_BYTES + bank.length;
        let next_sector = start.next_multiple_of(F::ERASE_SIZE as u32);
        if start + bytes.len() as u32 > next_sector {
            self.erase(next_sector)?;
        }
        self.program(start, bytes)?;
        self.incoming = Some(Bank { length, ..bank });
        Ok(())
    }

    pub fn commit(&mut self, checksum: u32) -> Result<(), Refusal> {
        let bank = self.incoming.take().ok_or(Refusal::OutOfOrder)?;
        let read_back = self.header_for(bank).filter(|&(_, of_bank)| of_bank == checksum);
        let (header, _) = read_back.ok_or(Refusal::FlashFailed)?;
        self.program(bank.slot, header.as_flattened())?;
        if self.header_in(bank.slot) != Some(header) {
            return Err(Refusal::FlashFailed);
        }
        self.current = Some(bank);
        Ok(())
    }

    fn bank_in(&mut self, slot: u32) -> Option<Bank> {
        let header @ [MAGIC, serial, length, _] = self.header_in(slot)? else { return None };
        let [serial, length] = [serial, length].map(u32::from_le_bytes);
        let bank = Bank { slot, serial, length };
        (length <= MAX_BANK_BYTES && self.header_for(bank)?.0 == header).then_some(bank)
    }

    fn header_in(&mut self, slot: u32) -> Option<Header> {
        let mut header = Header::default();
        self.flash.read(slot, header.as_flattened_mut()).ok().map(|()| header)
    }

    /// Reads the bank from flash. Returns the correct header for it, and the CRC-32 of the bank
    /// alone.
    fn header_for(&mut self, bank: Bank) -> Option<(Header, u32)> {
        let (mut digest, mut buffer) = (CRC.digest(), Buffer::default());
        for offset in (0..bank.length).step_by(RECORD_BYTES) {
            digest.update(self.read(bank, offset, &mut buffer)?);
        }
        let of_bank = digest.clone().finalize();
        let mut header = [MAGIC, bank.serial.to_le_bytes(), bank.length.to_le_bytes(), [0; 4]];
        digest.update(header[..3].as_flattened());
        header[3] = digest.finalize().to_le_bytes();
        Some((header, of_bank))
    }

    fn read<'a>(&mut self, bank: Bank, offset: u32, buffer: &'a mut Buffer) -> Option<&'a [u8]> {
        let left = bank.length.checked_sub(offset).filter(|&left| left > 0)?;
        let bytes = &mut buffer.0[..RECORD_BYTES.min(left as usize)];
        self.flash.read(bank.slot + HEADER_BYTES + offset, bytes).ok()?;
        Some(bytes)
    }

    fn erase(&mut self, sector: u32) -> Result<(), Refusal> {
        self.flash.erase(sector, sector + F::ERASE_SIZE as u32).map_err(|_| Refusal::FlashFailed)
    }

    fn program(&mut self, address: u32, bytes: &[u8]) -> Result<(), Refusal> {
        let mut buffer = Buffer::default();
        let aligned = &mut buffer.0[..bytes.len()];
        aligned.copy_from_slice(bytes);
        self.flash.write(address, aligned).map_err(|_| Refusal::FlashFailed)
    }
}
