//! How near detection comes to the best that the planes model allows.

use huff::Width;

use crate::arrays;
use crate::data::{self, KIB};
use crate::support::{level, pack, round_trip};

fn size(input: &[u8], width: Width) -> usize {
    pack(input, &level(0).width(width)).len()
}

/// The size that the best layout gives, found by coding the planes of each as inputs of their own.
fn best_size(input: &[u8]) -> (usize, u8) {
    let payload_size = |plane: &Vec<u8>| size(plane, Width::One) - size(b"", Width::One);
    let size_with = |layout| arrays::planes(input, layout).iter().map(payload_size).sum::<usize>();
    arrays::layouts().map(|layout| (size_with(layout), layout)).min().unwrap()
}

/// Asserts that no array, at any of `offsets`, ends up more than `percent` larger than its best layout.
fn assert_near_the_best(bytes: usize, offsets: &[usize], percent: usize) {
    let mut misses = Vec::new();
    for (name, array) in arrays::of_every_sort(bytes) {
        let (best, best_layout) = best_size(&array);
        for &offset in offsets {
            let input = [&data::noise(offset, 2), &array[..], &data::noise(offset / 2, 3)].concat();
            let actual = size(&input, Width::Auto);
            if actual > best + best * percent / 100 + 64 {
                let layouts: Vec<_> =
                    round_trip(&input, &level(0)).parts.iter().map(|part| part.layout).collect();
                misses.push(format!(
                    "{name} at {offset}: {actual} with {layouts:?}, {best} with {best_layout}"
                ));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn detection_comes_near_the_best_layout_at_any_offset() {
    assert_near_the_best(128 * KIB, &[0, 1, 2, 3, 4, 5, 6, 7], 2);
}

#[test]
fn detection_comes_near_the_best_layout_in_small_files() {
    assert_near_the_best(16 * KIB, &[0, 3], 4);
    assert_near_the_best(4 * KIB, &[0, 3], 6);
}

#[test]
fn a_text_header_shorter_than_a_window_stays_plain() {
    let input = [data::text(70_001, 4), arrays::bfloat16(350_000, 4)].concat();
    let parts = round_trip(&input, &level(0)).parts;
    assert!(parts[0].layout == 0 && (50_000..90_000).contains(&parts[0].data.end), "{parts:?}");
}

#[test]
fn numbers_that_look_like_one_text_header_after_another_are_still_split() {
    let mut rng = fastrand::Rng::with_seed(5);
    let low_byte = |at: usize| if at.is_multiple_of(256) { 0 } else { rng.u8(0x40..) };
    let input = Vec::from_iter((0..256 * KIB).map(low_byte).flat_map(|low| [low, 0x41]));
    let parts = round_trip(&input, &level(0)).parts;
    let plain: usize = parts.iter().filter(|part| part.layout == 0).map(|part| part.data.len()).sum();
    assert!(plain <= KIB, "{parts:?}");
}
