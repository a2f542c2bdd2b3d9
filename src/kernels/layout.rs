//! How an array of numbers is split into planes.

/// What is done to each number before it is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transform {
    AsIs,
    /// Left by one bit, so that a float's exponent is not cut by its sign.
    Rotate,
    /// The zigzag difference from the number this many places back, 1 to [`MAX_LAG`].
    Difference(usize),
}

pub(crate) const MAX_LAG: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// 2, 4 or 8.
    pub width: usize,
    pub transform: Transform,
}

impl Layout {
    pub fn lag(self) -> usize {
        if let Transform::Difference(lag) = self.transform { lag } else { 0 }
    }
}
