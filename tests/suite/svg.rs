//! The picture of a packing.

use roxmltree::{Document, Node};

use crate::support::{Folder, fixture};

fn with_class<'a>(picture: &'a Document, class: &str) -> Vec<Node<'a, 'a>> {
    picture.descendants().filter(|node| node.attribute("class") == Some(class)).collect()
}

fn has_text(picture: &Document, part: &str) -> bool {
    picture.descendants().any(|node| node.text().is_some_and(|text| text.contains(part)))
}

#[test]
fn the_sixteen_rectangles_are_drawn_by_fate() {
    let folder = Folder::new();
    folder.write("in.csv", fixture("sixteen.csv"));
    let text = folder.ok("pack in.csv --k 2 --svg -").out;
    let picture = Document::parse(&text).unwrap();
    // The legend holds one more of each.
    let drawn = |class| with_class(&picture, class).len() - 1;
    assert_eq!(["f0", "f1", "f2", "f3"].map(drawn), [7, 5, 2, 2]);
    assert_eq!(["container", "ceiling", "height"].map(drawn), [8, 2, 2]);
    for part in ["N/(4k) 2", "height 3", "waste S_sp 1.7422", "spilled (5)"] {
        assert!(has_text(&picture, part), "{part}");
    }
}

#[test]
fn every_rectangle_lies_on_the_page() {
    // `search` is drawn as `best-fit` is, and would take seconds.
    for algo in crate::support::placing_algorithms().filter(|&name| name != "search") {
        for (n, k) in [(1, "1"), (400, "1"), (400, "sqrt"), (10_000, "1"), (10_000, "sqrt")] {
            let text = Folder::new().ok(&format!("pack --n {n} --k {k} --algo {algo} --svg -")).out;
            let picture = Document::parse(&text).unwrap();
            let number = |node: Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
            let tips = picture.descendants().filter(|node| node.has_tag_name("title"));
            let boxes: Vec<_> = tips.map(|tip| tip.parent().unwrap()).collect();
            assert_eq!(boxes.len(), n);
            for (start, size) in [("x", "width"), ("y", "height")] {
                let page = 0.0..number(picture.root_element(), size);
                let ends = |node| [number(node, start), number(node, start) + number(node, size)];
                assert!(boxes.iter().flat_map(|&node| ends(node)).all(|end| page.contains(&end)));
            }
        }
    }
}

#[test]
fn an_id_is_never_markup() {
    let folder = Folder::new();
    folder.write("a&b.csv", "id,w,h\n</title><script>&\x01,0.5,1\n");
    let text = folder.ok("pack a&b.csv --svg -").out;
    let picture = Document::parse(&text).unwrap();
    assert!(has_text(&picture, "</title><script>&"));
    assert!(!picture.descendants().any(|node| node.has_tag_name("script")));
}
