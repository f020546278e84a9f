//! What one position of a word holds.

use std::ops::{BitAnd, BitOr, Sub};

use smallvec::SmallVec;

/// The largest size of a digit; it keeps sums and products of two digits far from overflow.
pub const MAX_DIGIT: i64 = 1 << 24;

/// A row of bits. A mark is set at exactly one position of a word; a set, at any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Track(u8);

impl Track {
    /// How many tracks there are of each kind.
    pub const COUNT: u8 = 32;

    pub fn mark(number: u8) -> Track {
        Track(number)
    }

    pub fn set(number: u8) -> Track {
        Track(Track::COUNT + number)
    }
}

/// Some tracks; in a letter, those whose bit is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tracks(u64);

impl Tracks {
    pub const NONE: Tracks = Tracks(0);

    pub fn has(self, track: Track) -> bool {
        self.0 >> track.0 & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    pub fn marks(self) -> Tracks {
        Tracks(self.0 & ((1 << Track::COUNT) - 1))
    }

    pub fn renamed(self, from: Track, to: Track) -> Tracks {
        if self.has(from) { (self - from.into()) | to.into() } else { self }
    }

    /// Every choice of bits on these tracks, in the order of [`Tracks::code`].
    pub fn subsets(self) -> impl Iterator<Item = Tracks> + Clone {
        let next = move |bits: &Tracks| (*bits != self).then(|| Tracks(bits.0.wrapping_sub(self.0) & self.0));
        std::iter::successors(Some(Tracks::NONE), next)
    }

    /// The bits that lie on these tracks, packed into a number.
    pub fn code(self, bits: Tracks) -> usize {
        let (mut rest, mut code) = (bits.0 & self.0, 0);
        while rest != 0 {
            code |= 1 << (self.0 & ((1 << rest.trailing_zeros()) - 1)).count_ones();
            rest &= rest - 1;
        }
        code
    }
}

impl From<Track> for Tracks {
    fn from(track: Track) -> Self {
        Tracks(1 << track.0)
    }
}

impl FromIterator<Track> for Tracks {
    fn from_iter<I: IntoIterator<Item = Track>>(tracks: I) -> Self {
        tracks.into_iter().fold(Tracks::NONE, |all, track| all | track.into())
    }
}

impl BitOr for Tracks {
    type Output = Tracks;
    fn bitor(self, other: Tracks) -> Tracks {
        Tracks(self.0 | other.0)
    }
}

impl BitAnd for Tracks {
    type Output = Tracks;
    fn bitand(self, other: Tracks) -> Tracks {
        Tracks(self.0 & other.0)
    }
}

impl Sub for Tracks {
    type Output = Tracks;
    fn sub(self, other: Tracks) -> Tracks {
        Tracks(self.0 & !other.0)
    }
}

/// A row of digits: the exponents of one variable's conjugates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lane(pub usize);

/// The digits of one position that are not zero, by rising lane.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digits(SmallVec<[(Lane, i64); 2]>);

impl Digits {
    pub fn single(lane: Lane, digit: i64) -> Digits {
        [(lane, digit)].into_iter().collect()
    }

    pub fn get(&self, lane: Lane) -> i64 {
        self.iter().find(|&(other, _)| other == lane).map_or(0, |(_, digit)| digit)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Lane, i64)> + '_ {
        self.0.iter().copied()
    }

    pub fn plus(&self, other: &Digits) -> Digits {
        match (self.0.is_empty(), other.0.is_empty()) {
            (_, true) => self.clone(),
            (true, _) => other.clone(),
            _ => self.iter().chain(other.iter()).collect(),
        }
    }

    pub fn with(&self, lane: Lane, digit: i64) -> Digits {
        self.iter().filter(|&(other, _)| other != lane).chain([(lane, digit)]).collect()
    }

    pub fn only(&self, keep: impl Fn(Lane) -> bool) -> Digits {
        Digits(self.iter().filter(|&(lane, _)| keep(lane)).collect())
    }
}

/// Digits on one lane add up.
impl FromIterator<(Lane, i64)> for Digits {
    fn from_iter<I: IntoIterator<Item = (Lane, i64)>>(digits: I) -> Self {
        let mut all: SmallVec<[(Lane, i64); 2]> = SmallVec::new();
        for (lane, digit) in digits {
            match all.binary_search_by_key(&lane, |entry| entry.0) {
                Ok(at) => all[at].1 += digit,
                Err(at) => all.insert(at, (lane, digit)),
            }
        }
        all.retain(|entry| entry.1 != 0);
        Digits(all)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Letter {
    pub bits: Tracks,
    pub digits: Digits,
}

impl Letter {
    pub fn new(bits: Tracks, digits: Digits) -> Letter {
        Letter { bits, digits }
    }

    pub fn plain(bits: Tracks) -> Letter {
        Letter { bits, digits: Digits::default() }
    }
}
