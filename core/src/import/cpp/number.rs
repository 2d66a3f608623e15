//! Arithmetic with C++'s types, so that `1 / 2` is 0 and `0.1f * 3` is rounded as a float.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i32),
    Float(f32),
    Double(f64),
}

impl From<bool> for Number {
    fn from(truth: bool) -> Self {
        Self::Int(truth.into())
    }
}

impl Number {
    pub fn parse(literal: &str) -> Option<Self> {
        if let Ok(truth) = literal.parse::<bool>() {
            return Some(truth.into());
        }
        let text = literal.replace('\'', "").to_ascii_lowercase();
        let integer = text.trim_end_matches(['u', 'l']);
        let int = |digits, radix| i32::from_str_radix(digits, radix).ok().map(Self::Int);
        match integer.split_at_checked(2) {
            Some(("0x", digits)) => int(digits, 16),
            Some(("0b", digits)) => int(digits, 2),
            _ if !text.contains(['.', 'e']) => {
                int(integer, if integer.starts_with('0') { 8 } else { 10 })
            }
            _ => match text.strip_suffix('f') {
                Some(digits) => digits.parse().ok().map(Self::Float),
                None => integer.parse().ok().map(Self::Double),
            },
        }
    }

    pub fn as_f64(self) -> f64 {
        match self {
            Self::Int(value) => value.into(),
            Self::Float(value) => value.into(),
            Self::Double(value) => value,
        }
    }

    pub fn float(self) -> f32 {
        self.as_f64() as f32
    }

    pub fn is_true(self) -> bool {
        self.as_f64() != 0.0
    }

    pub fn is_type(name: &str) -> bool {
        Self::Int(0).cast(name).is_some()
    }

    /// None if the type is unknown or cannot hold the value.
    pub fn cast(self, to: &str) -> Option<Self> {
        let integer = self.as_f64().trunc();
        let within = |low: i32, high: i32| {
            (f64::from(low)..=f64::from(high))
                .contains(&integer)
                .then_some(Self::Int(integer as i32))
        };
        match to {
            "float" => Some(Self::Float(self.float())),
            "double" => Some(Self::Double(self.as_f64())),
            "bool" => Some(self.is_true().into()),
            "uint8_t" => within(0, u8::MAX.into()),
            "uint16_t" => within(0, u16::MAX.into()),
            "unsigned" | "uint32_t" | "size_t" => within(0, i32::MAX),
            "int8_t" => within(i8::MIN.into(), i8::MAX.into()),
            "short" | "int16_t" => within(i16::MIN.into(), i16::MAX.into()),
            "int" | "long" | "int32_t" => within(i32::MIN, i32::MAX),
            _ => None,
        }
    }

    /// None where C++ leaves the result undefined.
    pub fn apply(self, operator: &str, other: Self) -> Option<Self> {
        let real = |a: f64, b: f64| {
            Some(match operator {
                "+" => Self::Double(a + b),
                "-" => Self::Double(a - b),
                "*" => Self::Double(a * b),
                "/" if b != 0.0 => Self::Double(a / b),
                "==" => (a == b).into(),
                "!=" => (a != b).into(),
                "<" => (a < b).into(),
                "<=" => (a <= b).into(),
                ">" => (a > b).into(),
                ">=" => (a >= b).into(),
                "&&" => (a != 0.0 && b != 0.0).into(),
                "||" => (a != 0.0 || b != 0.0).into(),
                _ => return None,
            })
        };
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => match operator {
                "%" => a.checked_rem(b).map(Self::Int),
                "<<" if a >= 0 && (0..31).contains(&b) => a.checked_mul(1 << b).map(Self::Int),
                ">>" if a >= 0 && (0..31).contains(&b) => Some(Self::Int(a >> b)),
                _ => real(a.into(), b.into())?.cast("int"),
            },
            (Self::Double(_), _) | (_, Self::Double(_)) => real(self.as_f64(), other.as_f64()),
            // For these operations, computing in f64 and then rounding gives the same result as
            // computing in f32.
            _ => match real(self.float().into(), other.float().into())? {
                Self::Double(result) => Some(Self::Float(result as f32)),
                truth => Some(truth),
            },
        }
    }
}
