//! 32blit's numeric parameters.

use super::{Bank, Layer, Sound};
use crate::bank::params::{ANY_TIME, FRACTION, PITCHES, fields, random_fields};

const SIXTEEN_BITS: [f32; 2] = [0.0, 65_535.0];

/// The limits of attack, decay and release. The SDK divides by these times, so a zero in a file is
/// played as 1 ms.
const ENVELOPE_TIME: [f32; 2] = [0.0, 65.535];

fields! { LAYER: Layer;
    FREQUENCY = frequency, "Pitch", Pitch, Log PITCHES, limits SIXTEEN_BITS, default 440.0,
        "How high the layer sounds, in whole hertz. For noise, how often it changes.";
    DUTY = duty, "Duty", Percent, Linear FRACTION, limits FRACTION, default 0.5,
        "The pulse width: the share of a square's cycle that is high.";
    SWEEP_END = sweep_end_hz, "Sweep to", Pitch, LogOrZero PITCHES, limits SIXTEEN_BITS, default 0,
        "The pitch that the layer slides to, a step every 10 ms.";
    SWEEP_TIME = sweep_duration, "Sweep time", Seconds, Hundredths [0.0, 5.0], limits ANY_TIME, default 0,
        "How long the slide takes.";
    DELAY = delay, "Start", Seconds, Hundredths [0.0, 5.0], limits ANY_TIME, default 0,
        "The wait between the start of the sound and the start of this layer, in ticks of 10 ms.";
    DURATION = duration, "Length", Seconds, Hundredths [0.01, 10.0], limits [0.01, 600.0], default 0.2,
        "How long the layer is held, in ticks of 10 ms. The release comes after this.";
    VOLUME = volume, "Volume", Percent, Linear FRACTION, limits FRACTION, default 0.2,
        "How loud the layer is. Channels add up, and clip past 100 %.";
    ATTACK = attack, "Attack", Seconds, Log [0.001, 2.0], limits ENVELOPE_TIME, default 0.002,
        "The rise from silence to full level.";
    DECAY = decay, "Decay", Seconds, Log [0.001, 4.0], limits ENVELOPE_TIME, default 0.006,
        "The fall from full level to the sustain level.";
    SUSTAIN = sustain, "Sustain", Percent, Linear FRACTION, limits FRACTION, default 1,
        "The level that is held after the decay. At zero the layer ends there.";
    RELEASE = release, "Release", Seconds, Log [0.001, 4.0], limits ENVELOPE_TIME, default 0.005,
        "The fade after the layer's length.";
    FILTER = filter_hz, "Filter", Hertz, LogOrZero [100.0, 11_000.0], limits SIXTEEN_BITS, default 0,
        "The filter's cutoff. The SDK calls it a low-pass, but it lifts the highs, and more so as this rises.";
}

random_fields!(Sound);

fields! { BANK: Bank;
    MASTER_VOLUME = master_volume, "Master", Percent, Linear FRACTION, limits FRACTION, default 1,
        "The SDK's own volume, which the console's menu sets. Leave it at 100 % unless the game sets it.";
}
