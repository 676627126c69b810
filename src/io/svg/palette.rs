//! Colours for markers and for values.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Colour([u8; 3]);

pub(super) const INK: Colour = Colour::of(0x16263a);
/// For values that are NaN or infinite.
pub(super) const NO_VALUE: Colour = Colour::of(0xb8b8b8);

/// Light enough for dark edges to show. The count is prime, so that markers such as 10, 20 and 30
/// differ.
const REGIONS: [u32; 13] = [
    0xcfe3f5, 0x9cc7e8, 0xf6c987, 0xa5d6a7, 0xf0a9a4, 0xc7b5e3, 0xf3e38e, 0x8fd3cf, 0xe9b5d6, 0xd2bba0,
    0xcbe08f, 0xaab6e8, 0xc9ced4,
];

/// For the kinds of cell of one dimension, in their order.
pub(super) const KINDS: [Colour; 4] =
    [Colour::of(0xf6c987), Colour::of(0x9cc7e8), Colour::of(0xa5d6a7), Colour::of(0xf0a9a4)];

/// Lightness rises all the way, so the order survives grey print and colour blindness. It starts
/// light enough for dark edges to show.
const RAMP: [u32; 7] = [0x8a63c9, 0x6684dc, 0x48a5d6, 0x45bfb9, 0x7fd396, 0xc6e27e, 0xfdee96];

/// For the kinds of defect that a picture has, from the worst on.
pub(super) const DEFECTS: [Colour; 10] = [
    Colour::of(0xd7191c),
    Colour::of(0xf29500),
    Colour::of(0xa01fc4),
    Colour::of(0x11913a),
    Colour::of(0x1557e0),
    Colour::of(0xe0409c),
    Colour::of(0x00a3a8),
    Colour::of(0x8c5a1b),
    Colour::of(0x9aa800),
    Colour::of(0x6b7280),
];

/// Few enough that faces share their colours, and so their paths.
const SHADES: f64 = 48.0;

/// The bands between two ticks of a scale.
const BANDS_PER_TICK: i64 = 5;
/// Larger values are drawn as this one, so that their differences are finite.
const LARGEST_VALUE: f64 = 1e300;

impl Colour {
    const fn of(hex: u32) -> Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        Self([red, green, blue])
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// How a face in space is lit.
#[derive(Clone, Copy)]
pub(super) struct Light {
    /// The share of its colour that a face keeps.
    brightness: f32,
    /// Whether the colour is deepened, to tell a cut from the outside.
    is_deep: bool,
}

impl Light {
    pub(super) const FULL: Self = Self { brightness: 1.0, is_deep: false };

    /// For a face whose normal has this cosine to the lamp. The colours of a field are shaded
    /// less than those of regions, so that they can still be read from the scale.
    pub(super) fn of(cosine: f64, is_region: bool, is_inner: bool) -> Self {
        let shade = ((1.0 - cosine) / 1.5 * SHADES).round().min(SHADES) / SHADES;
        Self {
            brightness: (1.0 - shade * if is_region { 0.48 } else { 0.3 }) as f32,
            is_deep: is_region && is_inner,
        }
    }

    pub(super) fn on(self, colour: Colour) -> Colour {
        let deepened = |level: f32| if self.is_deep { level * level / 255.0 } else { level };
        Colour(colour.0.map(|level| (deepened(f32::from(level)) * self.brightness).round() as u8))
    }
}

/// A marker's usual colour or, if that is taken, the next that is free.
pub(super) fn region_colour(marker: i32, taken: impl Fn(Colour) -> bool) -> Colour {
    let usual = marker.rem_euclid(REGIONS.len() as i32) as usize;
    let colour = |step: usize| Colour::of(REGIONS[(usual + step) % REGIONS.len()]);
    (0..REGIONS.len()).map(colour).find(|&colour| !taken(colour)).unwrap_or(colour(0))
}

/// Bands of equal width between round numbers.
pub(super) struct Scale {
    /// The distance between ticks is `digit` times ten to the `exponent`.
    digit: i64,
    exponent: i32,
    /// The width of a band, and where the first one starts, in such widths.
    width: f64,
    first: i64,
    pub(super) bands: u16,
    /// The value of a field that does not vary, or has no finite value.
    constant: Option<f64>,
}

impl Scale {
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        let finite =
            values.filter(|value| value.is_finite()).map(|value| value.clamp(-LARGEST_VALUE, LARGEST_VALUE));
        let (low, high) =
            finite.fold((f64::NAN, f64::NAN), |(low, high), value| (value.min(low), value.max(high)));
        if low.is_nan() || high - low <= (1e-12 * low.abs()).max(1.0 / LARGEST_VALUE) {
            return Self { digit: 1, exponent: 0, width: 1.0, first: 0, bands: 1, constant: Some(low) };
        }
        let least = (high - low) / 6.0;
        let exponent = least.log10().floor() as i32;
        let digit = [1, 2, 5].into_iter().find(|&digit| decimal(digit, exponent) >= least).unwrap_or(10);
        let width = decimal(digit, exponent) / BANDS_PER_TICK as f64;
        // An extreme that passes a level by rounding alone gets no band of its own.
        let (first, last) = ((low / width + 1e-6).floor(), (high / width - 1e-6).ceil());
        Self { digit, exponent, width, first: first as i64, bands: (last - first) as u16, constant: None }
    }

    /// Where a finite value lies, in bands from the start.
    pub(super) fn position(&self, value: f64) -> f64 {
        (value / self.width - self.first as f64).clamp(0.0, f64::from(self.bands))
    }

    pub(super) fn band(&self, value: f64) -> u16 {
        (self.position(value) as u16).min(self.bands - 1)
    }

    pub(super) fn colour_of(&self, value: f64) -> Colour {
        if value.is_finite() { self.colour(self.band(value)) } else { NO_VALUE }
    }

    pub(super) fn colour(&self, band: u16) -> Colour {
        let share = if self.bands == 1 { 0.5 } else { f64::from(band) / f64::from(self.bands - 1) };
        let place = share * (RAMP.len() - 1) as f64;
        let stop = (place as usize).min(RAMP.len() - 2);
        let [from, to] = [stop, stop + 1].map(|stop| Colour::of(RAMP[stop]).0.map(f64::from));
        Colour(crate::geometry::vector::lerp(from, to, place - stop as f64).map(|level| level.round() as u8))
    }

    /// Each tick's position in bands, and its label.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        if let Some(value) = self.constant {
            return vec![(0.5, label(value))];
        }
        let levels =
            (self.first..=self.first + i64::from(self.bands)).filter(|level| level % BANDS_PER_TICK == 0);
        let value = |level: i64| decimal(level / BANDS_PER_TICK * self.digit, self.exponent);
        levels.map(|level| ((level - self.first) as f64, label(value(level)))).collect()
    }
}

/// The double nearest to a decimal number, which prints as that number again.
fn decimal(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or_default()
}

fn label(value: f64) -> String {
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    if plain.len() <= scientific.len() + 3 { plain } else { scientific }
}
