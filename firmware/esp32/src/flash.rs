//! Flash access for a chip whose second core runs code from the same flash.

use embedded_storage::nor_flash::{ErrorType, NorFlash, ReadNorFlash};
use esp_hal::peripherals::CPU_CTRL;
use esp_hal::system::{Cpu, CpuControl, is_running};
use esp_storage::{FlashStorage, FlashStorageError};

/// Stops the audio core during every flash access. The driver does this only for writes and erases,
/// but a read also takes the bus away from the cache.
pub struct SharedWithAudio(FlashStorage<'static>);

impl SharedWithAudio {
    pub fn new(flash: FlashStorage<'static>) -> Self {
        Self(flash.multicore_auto_park())
    }
}

impl ErrorType for SharedWithAudio {
    type Error = FlashStorageError;
}

impl ReadNorFlash for SharedWithAudio {
    const READ_SIZE: usize = <FlashStorage as ReadNorFlash>::READ_SIZE;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        if !is_running(Cpu::AppCpu) {
            return ReadNorFlash::read(&mut self.0, offset, bytes);
        }
        // SAFETY: `main` used it only to start the audio core.
        let mut cores = CpuControl::new(unsafe { CPU_CTRL::steal() });
        // SAFETY: only the first core has the flash.
        unsafe { cores.park_core(Cpu::AppCpu) };
        let outcome = ReadNorFlash::read(&mut self.0, offset, bytes);
        cores.unpark_core(Cpu::AppCpu);
        outcome
    }

    fn capacity(&self) -> usize {
        ReadNorFlash::capacity(&self.0)
    }
}

impl NorFlash for SharedWithAudio {
    const WRITE_SIZE: usize = <FlashStorage as NorFlash>::WRITE_SIZE;
    const ERASE_SIZE: usize = <FlashStorage as NorFlash>::ERASE_SIZE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        NorFlash::erase(&mut self.0, from, to)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        NorFlash::write(&mut self.0, offset, bytes)
    }
}
