//! Cuts a record of a given length into the fields that a sample says are cheapest.

use super::layout::{Field, Layout, WIDTHS};
use super::sample::Records;
use crate::coder::cost::BIT;

/// Added for each field, so that noise in the sample does not cut a number into its bytes.
const FIELD_PRICE: i64 = BIT * 3 / 4;

/// Some arrays read equally well in either order, one byte apart. Little-endian is then the likelier.
const BIG_ENDIAN_PRICE: i64 = BIT / 8;

/// The most channels that are tried for what looks like one.
const MOST_HIDDEN_CHANNELS: usize = 4;

#[derive(Clone)]
pub(super) struct Proposal {
    /// Where the first record starts.
    pub phase: usize,
    pub layout: Layout,
    /// The estimated cost of a byte.
    pub rate: i64,
}

/// For each offset into a record and each width, the best field there and its price.
struct Candidates(Vec<[Option<(Field, i64)>; WIDTHS.len()]>);

impl Candidates {
    fn of(records: Records<'_>, only_width: Option<usize>) -> Self {
        let bytes = Vec::from_iter((0..records.stride).map(|offset| records.best_field(offset, 1, false)));
        let best = |offset: usize, width: usize| {
            // A number's top byte is never much rougher than the next. That spares trying most places.
            let rate = |byte: usize| bytes[(offset + byte) % records.stride].1;
            let is_likely = |&is_big_endian: &bool| {
                let [top, next] = if is_big_endian { [0, 1] } else { [width - 1, width.saturating_sub(2)] };
                only_width.is_some() || rate(top) <= rate(next) + 2 * BIT
            };
            let priced = |is_big_endian: bool| {
                let (field, rate) =
                    if width == 1 { bytes[offset] } else { records.best_field(offset, width, is_big_endian) };
                // A float that is read whole gains from much that the sample does not try.
                let rate = if field.is_float() { rate - rate / 16 } else { rate };
                (field, rate + FIELD_PRICE + i64::from(is_big_endian) * BIG_ENDIAN_PRICE)
            };
            [false, true]
                .into_iter()
                .take(width)
                .filter(is_likely)
                .map(priced)
                .min_by_key(|candidate| candidate.1)
        };
        // No record holds a 3-byte number beside others, in practice.
        let is_possible = |width: usize| {
            width <= records.stride
                && only_width.map_or(width != 3 || records.stride.is_multiple_of(3), |only| only == width)
        };
        let at = |offset| WIDTHS.map(|width| is_possible(width).then(|| best(offset, width)).flatten());
        Self((0..records.stride).map(at).collect())
    }

    /// The cheapest fields from `phase` on, of those widths that `allows`, and their price.
    fn cheapest(&self, phase: usize, allows: impl Fn(usize) -> bool) -> Option<(i64, Layout)> {
        let len = self.0.len();
        let mut from: Vec<Option<(i64, Field)>> = vec![None; len];
        for at in (0..len).rev() {
            let fields = self.0[(phase + at) % len].iter().flatten().filter(|(field, _)| allows(field.width));
            let with_the_rest = |&(field, price): &(Field, i64)| {
                let rest = if at + field.width == len { 0 } else { (*from.get(at + field.width)?)?.0 };
                Some((price + rest, field))
            };
            from[at] = fields.filter_map(with_the_rest).min_by_key(|choice| choice.0);
        }
        let (mut fields, mut at) = (Vec::new(), 0);
        while let Some(&Some((_, field))) = from.get(at) {
            fields.push(field);
            at += field.width;
        }
        Some((from[0]?.0, Layout(fields)))
    }
}

/// The best layout for records of `stride` bytes, which may start anywhere.
pub(super) fn propose(window: &[u8], stride: usize, only_width: Option<usize>) -> Option<Proposal> {
    let candidates = Candidates::of(Records { bytes: window, stride }, only_width);
    let mut choices = Vec::new();
    for phase in 0..stride.min(8) {
        for width in WIDTHS.into_iter().filter(|&width| phase < width) {
            choices.extend(
                candidates
                    .cheapest(phase, |other| other == width)
                    .map(|(price, layout)| (price, phase, layout)),
            );
        }
        // Among so many mixtures one is always a little cheaper by chance.
        let mixed = candidates.cheapest(phase, |width| width != 3);
        choices.extend(mixed.map(|(price, layout)| (price + price / 16, phase, layout)));
    }
    let (_, phase, layout) = choices.into_iter().min_by_key(|choice| choice.0)?;
    let (first, count) = (layout.0[0], layout.0.len());
    let proposal = link_fields(window, phase, layout);
    // Channels that are much alike pass for one, or for one wide number, until they are linked.
    let (field, counts) = match candidates.0[0][0] {
        _ if count == 1 && first.width <= 2 => (first, 2..=MOST_HIDDEN_CHANNELS),
        Some((byte, _))
            if matches!(stride, 3 | 4) && !proposal.layout.0.iter().all(|field| field.width == 1) =>
        {
            (byte, stride..=stride)
        }
        _ => return Some(proposal),
    };
    let channels = counts.map(|count| link_fields(window, phase, Layout(vec![field; count])));
    // In sound, a second channel always seems to gain a little: what a linear predictor gains on one.
    let margin = proposal.rate / if field.width == 1 { 16 } else { 8 } + BIT / 32;
    let rival = channels.min_by_key(|rival| rival.rate).filter(|rival| rival.rate < proposal.rate - margin);
    Some(rival.unwrap_or(proposal))
}

/// Lets each field follow the one before where that pays, and starts the record where it pays least.
fn link_fields(window: &[u8], phase: usize, mut layout: Layout) -> Proposal {
    let records = Records { bytes: &window[phase..], stride: layout.record_len() };
    let fields = Vec::from_iter(layout.fields());
    let mut gains = vec![0; fields.len()];
    for (number, &(offset, field)) in fields.iter().enumerate().filter(|_| fields.len() > 1) {
        // The first field is tried against the last of the record before.
        let (before_offset, before) = fields[(number + fields.len() - 1) % fields.len()];
        if before.width == field.width {
            let values = records.values(if number == 0 { records.stride } else { offset }, field);
            let alone = values.rate();
            gains[number] =
                (alone - alone / 32 - values.less(&records.values(before_offset, before)).rate()).max(0);
            layout.0[number].follows = gains[number] > 0;
        }
    }
    let first = (0..fields.len()).min_by_key(|&number| gains[number]).unwrap_or(0);
    layout.0.rotate_left(first);
    layout.0[0].follows = false;
    let rate = records.rate(fields[first].0, &layout) / records.stride as i64;
    Proposal { phase: (phase + fields[first].0) % records.stride, layout, rate }
}
