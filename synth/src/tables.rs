//! Look-up tables. They are computed at compile time, so they are stored in flash and use no RAM.

use core::f64::consts::{LN_2, TAU};

/// One cycle of `round(32767·sin)`.
pub(crate) static SINE: [i16; 256] = {
    let mut table = [0; 256];
    let mut i = 0;
    while i < 256 {
        table[i] = nearest(32767.0 * sin(TAU * i as f64 / 256.0)) as i16;
        i += 1;
    }
    table
};

/// One cycle of `round(-32768·cos)`, clamped to 16 bits.
pub(crate) static COSINE_FROM_BELOW: [i16; 256] = {
    let mut table = [0; 256];
    let mut i = 0;
    while i < 256 {
        let value = nearest(32768.0 * sin(TAU * (i as f64 - 64.0) / 256.0));
        table[i] = if value > 32767 { i16::MAX } else { value as i16 };
        i += 1;
    }
    table
};

/// One octave of `round(32768·2^x)`.
pub(crate) static OCTAVE: [u16; 256] = {
    let mut table = [0; 256];
    let mut i = 0;
    while i < 256 {
        table[i] = nearest(32768.0 * exp(LN_2 * i as f64 / 256.0)) as u16;
        i += 1;
    }
    table
};

const fn nearest(x: f64) -> i32 {
    (x + 0.5f64.copysign(x)) as i32
}

// `libm` is not `const`, so this module uses two power series. Thirty terms are enough for
// arguments up to 2π.
const TERMS: u32 = 30;

pub(crate) const fn sin(x: f64) -> f64 {
    let (mut sum, mut term, mut n) = (0.0, x, 1);
    while n <= TERMS {
        sum += term;
        term *= -x * x / (2 * n * (2 * n + 1)) as f64;
        n += 1;
    }
    sum
}

const fn exp(x: f64) -> f64 {
    let (mut sum, mut term, mut n) = (0.0, 1.0, 1);
    while n <= TERMS {
        sum += term;
        term *= x / n as f64;
        n += 1;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_maths_library() {
        for i in 0..256 {
            let x = i as f64 / 256.0;
            assert_eq!(f64::from(SINE[i]), libm::round(32767.0 * libm::sin(TAU * x)));
            let cosine = libm::round(-32768.0 * libm::cos(TAU * x)).min(32767.0);
            assert_eq!(f64::from(COSINE_FROM_BELOW[i]), cosine);
            assert_eq!(f64::from(OCTAVE[i]), libm::round(32768.0 * libm::exp2(x)));
        }
    }
}
