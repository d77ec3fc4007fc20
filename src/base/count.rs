//! Counts that can be astronomically large: of pomsets, and of the states of a product.

use crate::base::prose::thousands;
use std::fmt;

/// Exact while it fits in 128 bits, and known by its logarithm after that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    pub exact: Option<u128>,
    log10: f64,
}

impl Count {
    /// An exact count.
    pub fn new(count: usize) -> Self {
        Count {
            exact: Some(count as u128),
            log10: (count as f64).log10(),
        }
    }

    /// The product of two counts.
    pub fn times(self, other: Count) -> Count {
        if self.exact == Some(0) || other.exact == Some(0) {
            return Count::new(0);
        }
        Count {
            exact: self
                .exact
                .zip(other.exact)
                .and_then(|(a, b)| a.checked_mul(b)),
            log10: self.log10 + other.log10,
        }
    }

    /// The sum of two counts.
    pub fn plus(self, other: Count) -> Count {
        if self.exact == Some(0) {
            return other;
        }
        let high = self.log10.max(other.log10);
        let low = self.log10.min(other.log10);
        let exact = self
            .exact
            .zip(other.exact)
            .and_then(|(a, b)| a.checked_add(b));
        Count {
            exact,
            log10: high + (1.0 + 10f64.powf(low - high)).log10(),
        }
    }

    /// The count, or the largest number if it is past that.
    pub fn saturated(self) -> u128 {
        self.exact.unwrap_or(u128::MAX)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.exact {
            Some(exact) => out.write_str(&thousands(exact)),
            None => write!(out, "about 10^{}", self.log10.round() as u64),
        }
    }
}
