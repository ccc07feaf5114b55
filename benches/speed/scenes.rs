//! Generated documents, all 1280×720.

use std::fmt::Write;

/// The same scatter on every run.
fn scatter(index: usize, salt: u64, range: u64) -> u64 {
    let mixed =
        (index as u64 * 0x9e37_79b9 + salt * 0x85eb_ca6b).wrapping_mul(0x2545_f491_4f6c_dd1d);
    ((mixed ^ mixed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % range
}

fn document(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="1280" height="720">{body}</svg>"#)
}

/// Small discs, each on its own course.
pub fn swarm(count: usize) -> String {
    swarm_of(count, "circle", r#"r="3""#)
}

pub fn swarm_of(count: usize, tag: &str, geometry: &str) -> String {
    let mut body = String::new();
    for index in 0..count {
        let [x, y, to_x, to_y, hue, tenths] =
            [(1, 1280), (2, 720), (3, 1280), (4, 720), (5, 360), (6, 40)]
                .map(|(salt, range)| scatter(index, salt, range));

        let _ = write!(
            body,
            r#"<{tag} {geometry} fill="hsl({hue} 80% 55%)">
                <animateTransform attributeName="transform" type="translate"
               values="{x} {y};{to_x} {to_y};{x} {y}" dur="{}00ms"
                repeatCount="indefinite"/></{tag}>"#,
            40 + tenths
        );
    }
    document(&body)
}

/// One disc with a long list of values.
pub fn keyframes(count: usize) -> String {
    let values: Vec<String> = (0..count)
        .map(|index| scatter(index, 1, 1280).to_string())
        .collect();
    document(&format!(
        r#"<circle cy="360" r="8"><animate attributeName="cx" values="{}" dur="100s"/></circle>"#,
        values.join(";")
    ))
}

/// One small moving disc, over this many still, translucent, stroked ones and a blur.
pub fn mover_over(still: usize) -> String {
    let mut body = String::new();
    if still > 0 {
        body.push_str(
            r#"<ellipse cx="640" cy="360" rx="500" ry="300" fill="teal"
            style="filter: blur(20px)"/>"#,
        );
    }

    for index in 0..still {
        let [x, y, radius, hue] = [(1, 1280), (2, 720), (3, 40), (4, 360)]
            .map(|(salt, range)| scatter(index, salt, range));
        let _ = write!(
            body,
            r#"<circle cx="{x}" cy="{y}" r="{}" fill="hsl({hue} 60% 60% / .5)" stroke="navy"/>"#,
            5 + radius
        );
    }

    body.push_str(
        r#"<circle cy="360" r="12" fill="red">
            <animate attributeName="cx" from="0" to="1280" dur="4s"/></circle>"#,
    );
    document(&body)
}

/// A ring of animations, each of which begins when the one before it ends.
pub fn chained_loop(links: usize) -> String {
    let link = |index: usize| {
        let begin = if index == 0 {
            format!("0s; a{}.end", links - 1)
        } else {
            format!("a{}.end", index - 1)
        };
        format!(
            r#"<rect y="{}" width="20" height="20">
                <animate id="a{index}" attributeName="x" to="100" begin="{begin}"
                dur=".13s"/></rect>"#,
            index * 30
        )
    };
    document(&(0..links).map(link).collect::<String>())
}

/// A grid of cells, 200 to a row, that change colour under the pointer, and one moving disc.
pub fn hoverable_grid(cells: usize) -> String {
    let mut body = String::from("<style>.cell { fill: teal } .cell:hover { fill: gold }</style>");
    for index in 0..cells {
        let [x, y] = [index % 200 * 6, index / 200 * 7];
        let _ = write!(
            body,
            r#"<rect class="cell" x="{x}" y="{y}" width="5" height="6"/>"#
        );
    }

    body.push_str(
        r#"<circle cy="360" r="12" fill="red">
            <animate attributeName="cx" from="0" to="1280" dur="4s"/></circle>"#,
    );
    document(&body)
}

/// A bar, a label, a needle and a clipped disc for a program to set, beside this many still discs.
pub fn gauge_among(others: usize) -> String {
    let mut body = String::from(
        r#"<style>#bar { transition: width .1s, fill .1s } .high { fill: crimson }</style>
        <clipPath id="clip"><rect id="window" y="200" width="50" height="100"/></clipPath>
        <rect id="bar" width="50" height="20"/>
        <text id="label" y="60" font-size="24">50%</text>
        <path d="M10 80h80" stroke="teal" style="rotate: var(--angle); transform-origin: 10px 80px"/>
        <circle cx="50" cy="250" r="50" clip-path="url(#clip)"/>"#,
    );
    for index in 0..others {
        let (x, y) = (140 + scatter(index, 1, 1140), scatter(index, 2, 720));
        let _ = write!(body, r#"<circle cx="{x}" cy="{y}" r="3" fill="teal"/>"#);
    }
    document(&body)
}
