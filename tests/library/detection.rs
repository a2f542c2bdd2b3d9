//! How near detection comes to the best that the planes model allows, and that it never costs bytes.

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
                    round_trip(&input, &level(0)).sections.iter().map(|section| section.layout).collect();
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
    assert_near_the_best(KIB, &[0], 6);
}

#[track_caller]
fn assert_costs_nothing(input: &[u8], case: impl std::fmt::Debug) {
    let (detected, off) = (size(input, Width::Auto), size(input, Width::One));
    assert!(detected <= off + off / 200, "{case:?}: {detected} against {off}");
}

#[test]
fn short_arrays_lose_nothing_to_planes() {
    for len in [64, 200, 504, KIB, 2 * KIB - 8, 2 * KIB] {
        arrays::of_every_sort(len)
            .into_iter()
            .for_each(|(name, array)| assert_costs_nothing(&array, (name, len)));
    }
}

#[test]
fn pages_that_are_mostly_zeros_lose_nothing_to_planes() {
    let mut rng = fastrand::Rng::with_seed(6);
    for (page_size, pages) in [(2 * KIB, 9), (4 * KIB, 99), (16 * KIB, 99), (64 * KIB, 9)] {
        let page = |number: u32| {
            let mut page =
                [number, 0, 7, number + 1, 0, 0, 1, rng.u32(..1 << 20)].map(u32::to_le_bytes).concat();
            page.resize(page_size, 0);
            page
        };
        assert_costs_nothing(&Vec::from_iter((0..pages).flat_map(page)), page_size);
    }
}

/// Like a program: plain coding gives each section a code, while a plane runs through several.
#[test]
fn tables_of_numbers_between_other_sections_lose_nothing_to_planes() {
    let mut rng = fastrand::Rng::with_seed(7);
    for case in 0..60 {
        let (longest, mut input) = ([2 * KIB, 16 * KIB, 48 * KIB][case % 3], Vec::new());
        for seed in 0..rng.u64(3..24) {
            let len = rng.usize(64..longest);
            input.extend(match rng.u8(..5) {
                0 => data::text(len, seed),
                1 => vec![0; len],
                2 => data::alphabet(len, rng.u8(2..), seed),
                _ => arrays::identifiers(len / 8, 8, 1 << rng.u8(4..40), seed),
            });
        }
        assert_costs_nothing(&input, case);
    }
}

#[test]
fn an_array_beside_long_runs_is_still_split() {
    let array = arrays::signal(60 * KIB, 2, 1, 40.0, 8);
    let input = [&array[..], &[0; 90 * KIB], &array, &data::text(400 * KIB, 8)].concat();
    assert!(size(&input, Width::Auto) < size(&input, Width::One) - array.len() / 4);
}

#[test]
fn a_text_header_shorter_than_a_window_stays_plain() {
    let input = [data::text(70_001, 4), arrays::bfloat16(350_000, 4)].concat();
    let sections = round_trip(&input, &level(0)).sections;
    assert!(sections[0].layout == 0 && (50_000..90_000).contains(&sections[0].data.end), "{sections:?}");
}

#[test]
fn numbers_that_look_like_one_text_header_after_another_are_still_split() {
    let mut rng = fastrand::Rng::with_seed(5);
    let low_byte = |at: usize| if at.is_multiple_of(256) { 0 } else { rng.u8(0x40..) };
    let input = Vec::from_iter((0..256 * KIB).map(low_byte).flat_map(|low| [low, 0x41]));
    let sections = round_trip(&input, &level(0)).sections;
    let plain: usize =
        sections.iter().filter(|section| section.layout == 0).map(|section| section.data.len()).sum();
    assert!(!sections.is_empty() && plain <= KIB, "{sections:?}");
}
