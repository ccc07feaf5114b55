//! Files as people save them, fonts, and what a document may link to.

use std::fs;
use std::io::Write;

use svgplay::{Document, ErrorKind};

use crate::support::{BLUE, CLEAR, LIME, Probe, RED, data_url, load, options, play, png, svg};

const BODY: &str = "<text y=\"40\" font-size=\"30\">Café</text>\n\
    <rect id=\"it\" y=\"50\" width=\"20\" height=\"20\">\n\
    <animate attributeName=\"x\" to=\"80\" dur=\"2s\"/></rect>";

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_file_gives_the_same_frame_however_it_was_saved() {
    let clean = svg(BODY);
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{clean}")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };

    let latin = |text: String| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let declared =
        |encoding: &str| format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>{clean}");

    let variants = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        latin(declared("ISO-8859-1")),
        latin(clean.clone()),
        declared("UTF-16").into_bytes(),
        gzip(clean.as_bytes()),
        [
            gzip(&clean.as_bytes()[..50]),
            gzip(&clean.as_bytes()[50..]),
            vec![0; 512],
        ]
        .concat(),
        format!("\n\n  {}\0\0", declared("UTF-8")).into_bytes(),
        clean
            .replace('é', "&eacute;")
            .replace(r#" xmlns="http://www.w3.org/2000/svg""#, "")
            .into_bytes(),
        format!(
            "<!DOCTYPE svg [<!ENTITY far \"80\"><!ENTITY word '<tspan>Caf&#xe9;</tspan>'>]>{}",
            clean.replace("80", "&far;").replace("Café", "&word;")
        )
        .into_bytes(),
        clean
            .replace("</", "<~")
            .replace('<', "<s:")
            .replace("<s:~", "</s:")
            .replace("xmlns", "xmlns:s")
            .into_bytes(),
    ];

    let expected = play(BODY).pixels(1.0);
    assert_ne!(expected, play(&BODY.replace('é', "e")).pixels(1.0));

    for (index, bytes) in variants.iter().enumerate() {
        assert!(
            Probe::of(&Document::from_bytes(bytes, &options()).unwrap()).pixels(1.0) == expected,
            "variant {index}"
        );
    }
}

#[test]
fn a_bad_file_is_refused_with_its_place_and_its_cause() {
    for (text, line, cause) in [
        ("", 1, "empty"),
        ("hello", 1, "not SVG"),
        ("<page/>", 1, "root element"),
        ("<svg>\n<g>\n</svg>", 3, "not well-formed"),
        ("<svg>\n<g>", 2, "before <g> is closed"),
        ("<svg>\n\n<g a=b/></svg>", 3, "attribute"),
        ("<svg>\n<text>&nonesuch;</text></svg>", 2, "not declared"),
    ] {
        let error = Document::from_bytes(text, &options()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Malformed
                && error.line() == Some(line)
                && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn what_is_not_supported_is_named() {
    let document = load(
        "<script>go()</script>\n<switch><flowRoot/><rect width=\"9\" height=\"9\" \
            fill=\"red\"/></switch>",
    );
    let [script, flow] = document.warnings() else {
        panic!("{:?}", document.warnings());
    };
    assert!(script.message.contains("script") && flow.message.contains("flowRoot"));
    assert_eq!(Probe::of(&document).pixel(0.0, 4, 4), RED);
}

#[test]
fn links_stay_inside_the_allowed_folder() {
    let root = tempfile::tempdir().unwrap();
    let inside = root.path().join("my dräwings 100%");
    fs::create_dir(&inside).unwrap();
    fs::write(root.path().join("secret.png"), png(RED, 1, 1)).unwrap();
    fs::write(inside.join("own picture.png"), png(LIME, 1, 1)).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../secret.png", inside.join("link.png")).unwrap();

    let open = |url: &str, options| {
        fs::write(
            inside.join("a.svg"),
            svg(&format!(r#"<image href="{url}" width="9" height="9"/>"#)),
        )
        .unwrap();
        let document = Document::open(inside.join("a.svg"), &options).unwrap();
        (
            Probe::of(&document).pixel(0.0, 4, 4),
            document
                .warnings()
                .iter()
                .map(|warning| warning.message.clone())
                .collect::<String>(),
        )
    };

    assert_eq!(open("own%20picture.png", options()), (LIME, String::new()));
    assert_eq!(
        open("../secret.png", options().resources(root.path())).0,
        RED
    );

    let absolute = format!("file://{}/secret.png", root.path().display());
    for url in [
        "../secret.png",
        "%2e%2e/secret.png",
        "../absent.png",
        &absolute,
    ]
    .into_iter()
    .chain(cfg!(unix).then_some("link.png"))
    {
        assert!(
            matches!(open(url, options()), (CLEAR, warning) if warning.contains("`resources`")),
            "{url}"
        );
    }

    for url in [
        "https://example.invalid/a.png",
        "%2F%2Fexample.invalid/share/a.png",
    ] {
        assert!(open(url, options()).1.contains("network"), "{url}");
    }
}

#[test]
fn external_entities_are_not_read() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("part.xml"),
        r#"<rect width="99" height="99"/>"#,
    )
    .unwrap();

    fs::write(
        folder.path().join("a.svg"),
        format!(
            "<!DOCTYPE svg [<!ENTITY part SYSTEM \"part.xml\">]>{}",
            svg("&part;")
        ),
    )
    .unwrap();

    let document = Document::open(folder.path().join("a.svg"), &options()).unwrap();
    assert_eq!(
        (
            Probe::of(&document).pixel(0.0, 4, 4),
            document.warnings().len()
        ),
        (CLEAR, 1)
    );
}

#[test]
fn linked_sheets_import_relative_to_themselves_and_may_form_a_cycle() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("css")).unwrap();
    fs::write(
        folder.path().join("css/a.css"),
        "@import 'b.css'; rect { width: 50px }",
    )
    .unwrap();

    fs::write(
        folder.path().join("css/b.css"),
        "@import url(a.css); rect { fill: lime; width: 1px }",
    )
    .unwrap();

    fs::write(
        folder.path().join("a.svg"),
        format!(
            "<?xml-stylesheet href=\"css/a.css\"?>{}",
            svg(r#"<rect height="9"/>"#)
        ),
    )
    .unwrap();

    assert_eq!(
        Probe::of(&Document::open(folder.path().join("a.svg"), &options()).unwrap())
            .pixel(0.0, 40, 4),
        LIME
    );
}

/// The colour of a red square of the class `é`, and the warnings, with a sheet in `a.css`.
fn with_sheet(instruction: &str, sheet: &[u8]) -> ([u8; 4], usize) {
    let folder = tempfile::tempdir().unwrap();
    let square = svg(r#"<rect class="é" width="9" height="9" fill="red"/>"#);
    fs::write(folder.path().join("a.css"), sheet).unwrap();
    fs::write(
        folder.path().join("a.svg"),
        format!(r#"<?xml-stylesheet href="a.css" {instruction}?>{square}"#),
    )
    .unwrap();

    let document = Document::open(folder.path().join("a.svg"), &options()).unwrap();
    (
        Probe::of(&document).pixel(0.0, 4, 4),
        document.warnings().len(),
    )
}

#[test]
fn a_style_sheet_instruction_has_a_medium_a_type_and_may_be_an_alternate() {
    for (instruction, expected) in [
        (
            r#"type="Text/CSS; charset=utf-8" media="screen" alternate="no""#,
            (LIME, 0),
        ),
        (r#"media="(width &lt; 200px)""#, (LIME, 0)),
        (r#"media="print""#, (RED, 0)),
        (r#"alternate="yes" title="Other""#, (RED, 0)),
        (r#"type="text/xsl""#, (RED, 1)),
    ] {
        assert_eq!(
            with_sheet(instruction, b"rect { fill: lime }"),
            expected,
            "{instruction}"
        );
    }
}

#[test]
fn a_linked_sheet_is_read_in_its_own_encoding() {
    // In Mac OS Roman, é is 0x8E.
    let rule = b".\x8e { fill: lime }";
    let declared = [br#"@charset "macintosh";"#, &rule[..]].concat();

    assert_eq!(with_sheet("", &declared).0, LIME);
    assert_eq!(with_sheet(r#"charset="macintosh""#, rule).0, LIME);
    assert_eq!(with_sheet("", rule).0, RED);
    // A byte order mark outranks the rule.
    assert_eq!(
        with_sheet(
            "",
            "\u{feff}@charset \"macintosh\"; .é { fill: lime }".as_bytes()
        )
        .0,
        LIME
    );
}

#[test]
fn character_references_in_an_entity_are_expanded_where_it_is_declared() {
    // XML 1.0 Appendix D: the first becomes markup, and the second is expanded twice.
    let doctype = r#"<!DOCTYPE svg [
        <!ENTITY square "&#60;rect width='9' height='9' fill='&color;'/>">
        <!ENTITY color "&#38;#98;lue">
    ]>"#;
    let document = Document::from_bytes(doctype.to_owned() + &svg("&square;"), &options()).unwrap();
    assert_eq!(Probe::of(&document).pixel(0.0, 4, 4), BLUE);
}

#[test]
fn a_damaged_bitmap_is_left_out_with_a_warning() {
    let whole = png(RED, 40, 40);
    let mut scrambled = whole.clone();
    scrambled[45..60].fill(0xff);

    for bytes in [&whole[..20], &whole[..50], &scrambled] {
        let document = load(&format!(
            "\n<image href=\"{}\"/>",
            data_url("image/png", bytes)
        ));
        let [warning] = document.warnings() else {
            panic!("{:?}", document.warnings());
        };
        assert!(
            warning.line == 2 && warning.message.contains("PNG data is damaged"),
            "{warning}"
        );
    }
}

/// The tag, the checksum and the data of each table of a font.
fn tables(font: &[u8]) -> Vec<(&[u8], &[u8], &[u8])> {
    let number = |bytes: &[u8]| u32::from_be_bytes(bytes.try_into().unwrap()) as usize;
    font[12..]
        .chunks(16)
        .take(font[5].into())
        .map(|row| {
            (
                &row[..4],
                &row[4..8],
                &font[number(&row[8..12])..][..number(&row[12..])],
            )
        })
        .collect()
}

/// The start of the header, which both versions share.
fn woff_header(signature: &[u8], font: &[u8], length: usize) -> Vec<u8> {
    [
        signature,
        &font[..4],
        &(length as u32).to_be_bytes(),
        &font[4..6],
        &[0, 0],
        &(font.len() as u32).to_be_bytes(),
    ]
    .concat()
}

/// WOFF, with its tables stored as they are.
fn woff(font: &[u8]) -> Vec<u8> {
    let tables = tables(font);
    let mut directory = Vec::new();
    let mut data = Vec::new();
    for (tag, checksum, table) in &tables {
        let [offset, length] = [44 + 20 * tables.len() + data.len(), table.len()]
            .map(|number| (number as u32).to_be_bytes());
        directory.extend([tag, &offset[..], &length, &length, checksum].concat());
        data.extend(*table);
        data.resize(data.len().next_multiple_of(4), 0);
    }

    [
        woff_header(b"wOFF", font, 44 + directory.len() + data.len()),
        vec![0; 24],
        directory,
        data,
    ]
    .concat()
}

/// WOFF2, with no transforms, in Brotli's uncompressed blocks.
fn woff2(font: &[u8]) -> Vec<u8> {
    let mut directory = Vec::new();
    let mut data = Vec::<u8>::new();
    let mut stream = Vec::new();
    for (tag, _, table) in tables(font) {
        directory.push(if matches!(tag, b"glyf" | b"loca") {
            0xff
        } else {
            0x3f
        });

        directory.extend(tag);
        directory.extend(
            (0..=table.len().max(1).ilog2() / 7)
                .rev()
                .map(|digit| (table.len() >> (7 * digit)) as u8 & 0x7f | u8::from(digit > 0) << 7),
        );
        data.extend(table);
    }

    for (index, block) in data.chunks(1 << 16).enumerate() {
        stream.extend(
            &(((block.len() as u32 - 1) << 3 | 1 << 19) << u32::from(index == 0)).to_le_bytes()
                [..3],
        );
        stream.extend(block);
    }

    stream.push(3);
    let length = (48 + directory.len() + stream.len()).next_multiple_of(4);
    let mut file = [
        woff_header(b"wOF2", font, length),
        (stream.len() as u32).to_be_bytes().to_vec(),
        vec![0; 24],
        directory,
        stream,
    ]
    .concat();

    file.resize(length, 0);
    file
}

#[test]
fn font_faces_load_in_every_format() {
    let text = |css: &str, family: &str| {
        play(&format!(
            r#"<style>{css}</style><text y="40" font-size="30" font-family="{family}">Will</text>"#
        ))
        .pixels(0.0)
    };

    let font = dejavu::sans_mono::regular();
    let expected = text("", "monospace");
    assert!(
        expected != text("", "Own, sans-serif") && expected.iter().any(|pixel| pixel[3] == 255)
    );

    for (index, bytes) in [font.to_vec(), woff(font), woff2(font)].iter().enumerate() {
        let rule = format!(
            "@font-face {{ font-family: 'Own'; src: local(Nobody), url({}) }}",
            data_url("font/any", bytes)
        );
        assert!(text(&rule, "own, sans-serif") == expected, "format {index}");
    }
}

#[test]
fn white_space_collapses_unless_it_is_preserved() {
    let width = |attributes: &str, text: &str| {
        play(&format!(
            r#"<text id="it" font-family="monospace" font-size="10" {attributes}>{text}</text>"#
        ))
        .state(0.0)
        .bbox
        .unwrap()[2]
    };

    let cells = |attributes, text| (width(attributes, text) / width("", "a")).round();
    assert_eq!(
        [
            cells("", " a \n <tspan> b </tspan> "),
            cells(r#"xml:space="preserve""#, "a  b"),
            cells(r#"style="white-space: pre""#, "a   b")
        ],
        [3.0, 4.0, 5.0]
    );
}
