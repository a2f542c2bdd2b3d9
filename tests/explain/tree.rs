//! `huff tree`.

use roxmltree::{Document, Node};

use crate::command::{SIX_WEIGHTS, refuses, text};

fn steps(method: &str, list: &str) -> String {
    text(&["tree", "--steps", "--method", method, "--freq", list], b"")
}

#[test]
fn the_text_tree_has_weights_bits_and_words() {
    let expected =
        "(6)\n ├─0─ (3)\n │     ├─0─ a (1)  00\n │     └─1─ b (2)  01\n └─1─ (3)\n       └─0─ c (3)  10\n";
    assert_eq!(text(&["tree", "--method", "fixed", "--text", "abbccc"], b""), expected);
    assert_eq!(text(&["tree", "--freq", "a:0.5"], b""), "(0.5)\n └─0─ a (0.5)  0\n");
}

#[test]
fn huffman_steps_show_the_queue_after_each_merge() {
    let shown = steps("huffman", SIX_WEIGHTS);
    assert!(shown.contains("  1. f:5 + e:9 = #1:14\n     queue  c:12  b:13  #1:14  d:16  a:45\n"), "{shown}");
    assert!(shown.contains("  5. a:45 + #4:55 = #5:100\n     queue  #5:100\n"), "{shown}");
}

#[test]
fn shannon_fano_steps_show_each_split() {
    let shown = steps("shannon-fano", "e:5,a:15,b:7,c:6,d:6");
    assert!(
        shown.contains("  1. split 39 into 22 and 17\n     0  a:15  b:7\n     1  c:6  d:6  e:5\n"),
        "{shown}"
    );
    assert!(shown.contains("  4. split 11 into 6 and 5\n"), "{shown}");
}

#[test]
fn hu_tucker_steps_show_the_three_phases() {
    // The second step combines two leaves across a combined node, which the third phase undoes.
    let shown = steps("hu-tucker", "a:3,b:2,c:2,d:3");
    for expected in [
        "  2. a:3 + d:3 = #2:6\n     row  #2:6  #1:4\n",
        "     levels  a:2  b:2  c:2  d:2\n",
        "  4. a:3 + b:2 = #4:5, from level 2 to 1\n",
    ] {
        assert!(shown.contains(expected), "{shown}");
    }
}

#[test]
fn long_queues_are_cut_short() {
    assert!(text(&["tree", "--steps"], &(0..=u8::MAX).collect::<Vec<_>>()).contains("(156 more)"));
}

#[test]
fn steps_cannot_go_into_a_picture() {
    refuses(&["tree", "--steps", "--format", "svg", "--text", "ab"], b"", 2, "--steps");
}

#[test]
fn an_empty_input_gives_an_empty_drawing() {
    assert_eq!(text(&["tree", "--steps"], b""), "No symbols, so no tree.\n");
    assert!(!text(&["tree", "--format", "dot"], b"").contains("label"));
    assert!(Document::parse(&text(&["tree", "--format", "svg"], b"")).is_ok());
}

#[test]
fn dot_keeps_symbols_as_text() {
    let dot = text(&["tree", "--format", "dot", "--freq", r#"\":1,\\N:2,&lt\;:4"#], b"");
    for expected in [
        r#"label="\"\n1\n00""#,
        r#"label="\\N\n2\n01""#,
        r#"label="&amp;lt;\n4\n1""#,
        "n0 -> n4 [label=\" 1\"]",
    ] {
        assert!(dot.contains(expected), "{expected}: {dot}");
    }
}

#[test]
fn svg_keeps_symbols_as_text() {
    let svg = text(&["tree", "--format", "svg", "--freq", r"<script>:1,&:1,]]>:1,\x01:1,a\u{ffff}:1"], b"");
    let document = Document::parse(&svg).unwrap();
    let labels = document.descendants().filter(|node| node.has_attribute("font-weight"));
    let mut labels: Vec<_> = labels.filter_map(|node| node.text()).collect();
    labels.sort_unstable();
    assert_eq!(labels, ["&", "0x01", "<script>", "]]>", r"a\u{ffff}"]);
}

/// The left, top, right and bottom of a box or of a bit's disc.
fn bounds(shape: Node) -> Option<[u32; 4]> {
    let number = |name| shape.attribute(name).unwrap().parse::<u32>().unwrap();
    match shape.tag_name().name() {
        "rect" => {
            Some([number("x"), number("y"), number("x") + number("width"), number("y") + number("height")])
        }
        "circle" => {
            let [x, y, radius] = ["cx", "cy", "r"].map(number);
            Some([x - radius, y - radius, x + radius, y + radius])
        }
        _ => None,
    }
}

#[test]
fn nothing_in_an_svg_overlaps_or_leaves_the_picture() {
    let mut random = fastrand::Rng::with_seed(3);
    for symbols in [1, 6, 16, 17, 90] {
        let item =
            |number| format!("{}{number}:{},", "語".repeat(random.usize(..4)), 1_u64 << random.u32(..30));
        let list: String = (0..symbols).map(item).collect();
        for method in ["huffman", "hu-tucker", "fixed"] {
            let svg = text(&["tree", "--format", "svg", "--method", method, "--freq", &list], b"");
            let document = Document::parse(&svg).unwrap();
            let size = ["width", "height"]
                .map(|name| document.root_element().attribute(name).unwrap().parse().unwrap());
            let shapes: Vec<_> = document.descendants().filter_map(bounds).collect();
            assert!(shapes.len() >= 4 * symbols - 3);
            for (index, one) in shapes.iter().enumerate() {
                assert!(one[2] <= size[0] && one[3] <= size[1]);
                let is_apart = |other: &[u32; 4]| {
                    (0..2).any(|axis| one[axis + 2] <= other[axis] || other[axis + 2] <= one[axis])
                };
                assert!(shapes[..index].iter().all(is_apart), "{method}, {symbols} symbols: {one:?}");
            }
        }
    }
}
