//! Blocks, floats, positions, flex, grid, and replaced elements.

use super::*;

const IT: &str = r#"<div id="it"/>"#;

#[test]
fn the_box_model() {
    let css =
        "#it { width: 20px; height: 1em; padding: 5% 2px; border: 3px solid; margin: 4px auto }";
    assert_area(css, IT, [35, 4, 65, 30]);
    assert_area(
        &format!("{css} #it {{ box-sizing: border-box; height: 20px }}"),
        IT,
        [40, 4, 60, 24],
    );
    assert_area(
        "#it { width: calc(50% + 10px); max-width: 55px; aspect-ratio: 5 / 2 }",
        IT,
        [0, 0, 55, 22],
    );
}

#[test]
fn margins_collapse_through_parents_and_between_siblings() {
    let body = r#"<div style="height: 5px; margin-bottom: 10px"/>
                  <div style="margin-top: 4px"><div id="it" style="margin-top: 15px; height: 5px"/></div>"#;
    assert_area("", body, [0, 20, 100, 25]);
}

#[test]
fn text_flows_around_a_float_and_clear_passes_it() {
    let css = "i { float: left; width: 70px; height: 15px }";
    assert_area(css, r#"<i/>aaa <span id="it">bbb</span>"#, [70, 9, 88, 20]);
    assert_area(css, r#"<i/><span id="it">too_wide</span>"#, [0, 14, 48, 25]);
    assert_area(
        css,
        r#"<i/><div id="it" style="clear: left; height: 5px"/>"#,
        [0, 15, 100, 20],
    );
    assert_area(
        "#it { float: right; width: 10px; height: 5px }",
        r#"ab<b id="it"/>cd"#,
        [90, 0, 100, 5],
    );
}

#[test]
fn an_absolute_box_is_placed_in_its_containing_block() {
    let css = "p { margin: 10px; border: 2px solid; height: 40px } #it { position: absolute; inset: 50% 0 0 auto; width: 5px }";
    let body = r#"<p><span><b id="it"/></span></p>"#;
    assert_area(css, body, [95, 50, 100, 100]);
    assert_area(
        &format!("{css} p {{ position: relative }}"),
        body,
        [83, 32, 88, 52],
    );
}

#[test]
fn an_inline_box_can_be_a_containing_block() {
    let css = "span { position: relative; left: 3px } #it { position: absolute; left: 0; right: 0; top: 100%; height: 2px }";
    assert_area(css, r#"a<span>bcd<b id="it"/></span>"#, [9, 10, 27, 12]);
}

#[test]
fn a_box_with_no_insets_is_where_it_would_be_in_the_flow() {
    let css = "#it { position: absolute; width: 4px; height: 4px }";
    assert_area(css, r#"ab<b id="it"/>cd"#, [12, 0, 16, 4]);
    assert_area(css, &format!("ab{IT}cd"), [0, 10, 4, 14]);
}

/// CSS Transforms 1, example 6.
#[test]
fn example_6() {
    let css = "#container { width: 60px; height: 40px; border: 5px dashed; padding: 5px; overflow: scroll }
               #it { right: 0; bottom: 0; width: 10%; height: 10% }";
    let body = |container: &str, child: &str| {
        format!(
            r#"<div id="container" style="{container}"><div style="height: 1000px"/><div id="it" style="position: {child}"/></div>"#
        )
    };

    assert_area(
        css,
        &body("transform: translateX(5px)", "fixed"),
        [73, 50, 80, 55],
    );
    assert_area(
        css,
        &body("position: relative; left: 5px", "absolute"),
        [73, 50, 80, 55],
    );
    assert_area(
        css,
        &body("position: relative; left: 5px", "fixed"),
        [90, 90, 100, 100],
    );
}

#[test]
fn flex_items_grow_align_and_take_their_order() {
    let css = "#root { display: flex; gap: 4px; height: 50px; align-items: center } p { flex: 1; margin: 0 }";
    assert_area(
        css,
        r#"<p/>text<p id="it" style="flex: 3; height: 10px"/>"#,
        [49, 20, 100, 30],
    );
    assert_area(
        css,
        r#"<p/><p id="it" style="order: -1; align-self: stretch"/>"#,
        [0, 0, 48, 50],
    );
}

#[test]
fn grid_items_are_placed_by_lines_and_areas() {
    let areas = "#root { display: grid; grid-template: 'a a' 10px 'b c' 2em / 30px 1fr } #it { grid-area: c }";
    assert_area(areas, IT, [30, 10, 100, 30]);

    let lines = "#root { display: grid; grid: auto / [edge] repeat(auto-fill, minmax(min(100%, 24px), 1fr)) }
                 #it { grid-column: 2 / span 2; height: 5px }";
    assert_area(lines, IT, [25, 0, 75, 5]);
}

#[test]
fn an_image_keeps_its_ratio() {
    let image = |attributes: &str| {
        format!(
            r#"<img id="it" src="{}" {attributes}>"#,
            data_url("image/png", &png(LIME, 40, 20))
        )
    };
    let css = "img { display: block }";

    assert_area(css, &image(""), [0, 0, 40, 20]);
    assert_area(css, &image(r#"height="30""#), [0, 0, 60, 30]);
    assert_area(css, &image(r#"style="max-width: 20%""#), [0, 0, 20, 10]);
    assert_draws_as(
        &html(
            css,
            &image(r#"style="width: 40px; height: 40px; object-fit: contain""#),
        ),
        &rect(0, 10, 40, 20, "lime"),
    );
}

#[test]
fn an_svg_among_html_is_a_box_with_a_viewport() {
    let body = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 2" width="40">
                    <rect x="2" width="9" height="9" fill="currentColor"/>
                  </svg>"#;
    assert_draws_as(
        &html(
            "div > svg { display: block; margin: 5px; color: red }",
            body,
        ),
        &rect(25, 5, 20, 20, "red"),
    );
}

#[test]
fn a_foreign_object_places_and_clips_its_content() {
    let body = |overflow: &str| {
        format!(
            r#"<foreignObject x="10" y="20" width="30" height="10" overflow="{overflow}">
                 <div xmlns="http://www.w3.org/1999/xhtml" style="height: 200%; background: red"/>
               </foreignObject>"#
        )
    };
    assert_eq!(ink(&body("hidden")), [10, 20, 40, 30]);
    assert_eq!(ink(&body("visible")), [10, 20, 40, 40]);
}

#[test]
fn a_switch_chooses_html_unless_it_needs_another_extension() {
    let color = |condition: &str| {
        let body = format!(
            r#"<switch>
                 <foreignObject width="9" height="9" {condition}>
                   <p xmlns="http://www.w3.org/1999/xhtml" style="margin: 0; height: 9px; background: lime"/>
                 </foreignObject>
                 <rect width="9" height="9" fill="red"/>
               </switch>"#
        );
        play(&body).pixel(0.0, 4, 4)
    };

    assert_eq!(
        color(r#"requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility""#),
        LIME
    );
    assert_eq!(
        color(r#"requiredExtensions="http://www.w3.org/1999/xhtml""#),
        LIME
    );
    assert_eq!(
        color(r#"requiredExtensions="http://ns.adobe.com/AdobeIllustrator/10.0/""#),
        RED
    );
}

#[test]
fn a_flex_container_that_wraps_is_no_narrower_than_its_widest_item() {
    assert_area(
        "",
        r#"<div style="display: flex; width: 40px"><div id="it"><div style="display: flex; flex-wrap: wrap">
             <div style="flex: 1"><div style="width: 70px; height: 5px"/></div></div></div></div>"#,
        [0, 0, 70, 5],
    );
}
