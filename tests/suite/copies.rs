//! A few bytes that stand for a great deal: copies share what they can, or are refused.

use svgplay::{Document, Error, Player, RenderOptions, Renderer, Time};

use crate::support::*;

/// `first` has the id `u0`. Each level shows the one before it ten times.
fn tower(first: &str, levels: usize, attributes: impl Fn(usize) -> String) -> String {
    let mut body = format!("<defs>{first}");
    for level in 1..=levels {
        let copy = |number| format!("<use href='#u{}' {}/>", level - 1, attributes(number));
        body += &format!(
            "<g id='u{level}'>{}</g>",
            (0..10).map(copy).collect::<String>()
        );
    }
    format!("{body}</defs><use href='#u{levels}'/>")
}

fn draw(body: &str, renderer: Renderer) -> Result<Vec<u8>, Error> {
    let document = Document::from_bytes(svg(body), &options())?;
    let mut player = Player::new(&document, &RenderOptions::default().renderer(renderer))?;
    Ok(player.render(Time::ZERO)?.to_rgba())
}

#[track_caller]
fn assert_refused(body: &str, renderer: Renderer, limit: &str) {
    let error = draw(body, renderer).unwrap_err().to_string();
    assert!(error.contains(limit), "{error}");
}

#[test]
fn copies_of_text_are_laid_out_once_and_refused_if_they_all_differ() {
    let text = format!("<text id='u0' y='20'>{}</text>", "lorem ipsum ".repeat(250));

    let alike = tower(&text, 3, |number| format!("fill='#{number}00'"));
    assert!(
        draw(&alike, Renderer::Fast)
            .unwrap()
            .iter()
            .any(|byte| *byte > 0)
    );

    if cfg!(feature = "html") {
        let html = format!(
            "<foreignObject id='u0' width='99' height='9'><p xmlns='http://www.w3.org/1999/xhtml'>{}</p></foreignObject>",
            "lorem ipsum ".repeat(250)
        );
        assert_refused(
            &tower(&html, 3, |_| String::new()),
            Renderer::Fast,
            "differ from one another",
        );
    }

    let unlike = tower(&text, 3, |number| format!("font-size='1.0{number}em'"));
    assert_refused(&unlike, Renderer::Fast, "differ from one another");
}

#[test]
fn copies_of_a_long_path_are_refused_by_their_segments() {
    let zigzag = "l3 1l-3-1".repeat(3000);
    let path = format!("<path id='u0' stroke='red' d='M0 0{zigzag}'/>");
    assert_refused(
        &tower(&path, 4, |_| String::new()),
        Renderer::Fast,
        "counting each copy",
    );

    let clipped = format!(
        "<clipPath id='c'><path d='M0 0{zigzag}v9'/></clipPath><rect id='u0' width='9' height='9' clip-path='url(#c)'/>"
    );
    assert_refused(
        &tower(&clipped, 5, |_| String::new()),
        Renderer::Fast,
        "counting each copy",
    );

    let marked = format!("<marker id='m'/><path id='u0' marker-mid='url(#m)' d='M0 0{zigzag}'/>");
    assert_refused(
        &tower(&marked, 4, |_| String::new()),
        Renderer::Fast,
        "differ from one another",
    );
}

#[test]
fn copies_that_share_a_stroke_keep_their_own_width_dashes_and_zoom() {
    let variants = [
        "stroke-width='2'",
        "stroke-width='2' transform='translate(20) scale(3)'",
        "stroke-width='6' transform='translate(0 40)'",
        "stroke-width='6' stroke-dasharray='3' transform='translate(0 70)'",
    ];
    let shape = "cx='12' cy='12' r='8' fill='none'";
    let copies = variants.map(|own| format!("<use href='#it' stroke='red' {own}/>"));
    let apart = variants.map(|own| format!("<circle {shape} stroke='red' {own}/>"));

    assert_eq!(
        picture(&format!(
            "<defs><circle id='it' {shape}/></defs>{}",
            copies.concat()
        )),
        picture(&apart.concat())
    );
}

#[test]
fn the_static_svg_holds_an_image_once() {
    let url = data_url("image/png", &png(RED, 8, 8));
    let tile = format!("<image id='u0' href='{url}' width='9' height='9'/>");
    let body = tower(&tile, 2, |number| format!("x='{number}'"));

    let exported = play(&body).0.svg(Time::ZERO).unwrap();

    assert_eq!(exported.matches("base64").count(), 1);
    assert_eq!(
        draw(&body, Renderer::Resvg).unwrap(),
        draw(&body, Renderer::Fast).unwrap()
    );
}

#[test]
fn an_enormous_image_is_kept_from_resvg() {
    let url = data_url("image/png", &png(RED, 8, 8));
    let body = format!("<image href='{url}' x='-5e19' y='-5e19' width='1e20' height='1e20'/>");
    assert_refused(&body, Renderer::Resvg, "that resvg draws");
}

#[test]
fn nested_rules_are_refused_by_what_their_ampersands_stand_for() {
    let nested = |depth| {
        format!(
            "<style>g,rect{{{}</style><g><rect/></g>",
            "&amp; &amp;,&amp;>&amp;{fill:red;".repeat(depth)
        )
    };

    assert!(draw(&nested(4), Renderer::Fast).is_ok());
    assert_refused(&nested(30), Renderer::Fast, "nested rules");
}

#[test]
fn rules_for_other_ancestors_cost_next_to_nothing() {
    let rules: String = (0..1000)
        .map(|number| format!(".g{number} path{{fill:blue}}"))
        .collect();
    let paths = "<path d='M0 0h9v9H0z'/>".repeat(3000);
    let deep = format!("{}{paths}{}", "<g>".repeat(40), "</g>".repeat(40));
    let body =
        format!("<style>{rules} svg|g.g7 > * path{{fill:lime}}</style><g class='g7'>{deep}</g>");

    assert_eq!(play(&body).pixel(0.0, 4, 4), LIME);
}
