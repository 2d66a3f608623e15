//! Linear interpolation without a division for each sample.

/// Yields `from + (to − from)·position ÷ length` for positions counting up, rounding toward `from`.
pub(super) struct Line {
    value: u32,
    /// The whole part of the slope, negated by wrapping if the line falls.
    step: u32,
    /// The extra 1 or -1 to add when the fractions add up to a whole.
    carry: u32,
    /// The slope's fraction, in parts of `length`.
    fraction: u32,
    /// How many more parts of `length` can be added without a carry.
    room: u32,
    length: u32,
}

impl Line {
    /// `length` is at least 1, and `position` at most `length`.
    pub fn new(from: u32, to: u32, position: u32, length: u32) -> Self {
        let span = from.abs_diff(to);
        let carry = if to < from { u32::MAX } else { 1 };
        let travelled = u64::from(span) * u64::from(position);
        let whole = (travelled / u64::from(length)) as u32;
        let parts = (travelled as u32).wrapping_sub(whole.wrapping_mul(length));
        Self {
            value: from.wrapping_add(whole.wrapping_mul(carry)),
            step: (span / length).wrapping_mul(carry),
            carry,
            fraction: span % length,
            room: length - 1 - parts,
            length,
        }
    }

    pub fn level(value: u32) -> Self {
        Self::new(value, value, 0, 1)
    }

    /// Yields `factor` times each value, plus `offset`, at no extra cost.
    pub fn scaled(self, factor: i32, offset: i32) -> Self {
        let times = |x: u32| x.wrapping_mul(factor.cast_unsigned());
        let value = times(self.value).wrapping_add_signed(offset);
        Self { value, step: times(self.step), carry: times(self.carry), ..self }
    }

    #[inline]
    pub fn next(&mut self) -> u32 {
        let value = self.value;
        self.value = value.wrapping_add(self.step);
        if self.room < self.fraction {
            self.value = self.value.wrapping_add(self.carry);
            self.room = self.room.wrapping_add(self.length);
        }
        self.room = self.room.wrapping_sub(self.fraction);
        value
    }
}

#[cfg(test)]
mod tests {
    use super::Line;

    #[test]
    fn it_equals_the_division_rising_and_falling() {
        let ends = [0, 1, 7, 32_768, 85_704_562, u32::MAX];
        for (from, to) in ends.into_iter().flat_map(|from| ends.map(|to| (from, to))) {
            for (first, length) in [(0, 1), (0, 3), (5, 97), (u32::MAX - 40, u32::MAX)] {
                let mut line = Line::new(from, to, first, length);
                for position in first..=length {
                    let travelled = (i128::from(to) - i128::from(from)) * i128::from(position);
                    let expected = i128::from(from) + travelled / i128::from(length);
                    assert_eq!(i128::from(line.next()), expected);
                }
            }
        }
    }
}
