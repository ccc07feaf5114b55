//! Small seeded documents that mix every way in which a picture can change over time.

use crate::support::{Random, svg};

const SHAPES: usize = 4;

/// Events with their times.
pub type Script = Vec<(f64, String)>;

/// A document, and some events for it.
pub fn random_document(seed: u64) -> (String, Script) {
    let mut maker = Maker(Random(seed));
    let body = maker.body();
    let script = (0..maker.0.below(3)).map(|_| maker.event()).collect();
    (svg(&body), script)
}

struct Maker(Random);

impl Maker {
    fn pick(&mut self, choices: &[&str]) -> String {
        (*self.0.pick(choices)).to_owned()
    }

    fn length(&mut self) -> String {
        self.pick(&["0.5s", "1s", "1s", "1.5s", "2s", "3s"])
    }

    fn delay(&mut self) -> String {
        self.pick(&["0s", "0s", "0.3s", "1s", "2.2s", "5s", "-0.4s"])
    }

    fn shape(&mut self) -> String {
        format!("s{}", self.0.below(SHAPES))
    }

    fn body(&mut self) -> String {
        let rules: String = (0..self.0.below(5)).map(|_| self.rule()).collect();
        let animations: String = (0..self.0.below(5))
            .map(|index| self.animation(index))
            .collect();
        let uses: String = (0..self.0.below(3)).map(|index| self.copy(index)).collect();

        format!(
            r##"<style>
              @keyframes move {{ to {{ translate: 30px }} }}
              @keyframes fade {{ 40% {{ opacity: .3 }} }}
              @keyframes tint {{ from {{ --fill: red }} to {{ --fill: teal }} }}
              rect {{ fill: var(--fill, navy) }} {rules}
            </style>
            <defs><rect id="s3" width="15" height="15"/></defs>
            <g id="s0"><rect id="s1" width="20" height="20"/></g>
            <rect id="s2" y="25" width="20" height="20"/>
            <a id="link" href="#a0"><rect x="90" y="90" width="10" height="10"/></a>
            {uses}{animations}"##
        )
    }

    fn rule(&mut self) -> String {
        let shape = self.shape();
        let selector = self
            .pick(&[
                "#ID",
                "#ID",
                "#ID.on",
                ".on",
                ".on rect",
                ".on + *",
                "#ID:hover",
                "#ID:not(.on)",
                "use",
            ])
            .replace("ID", &shape);

        let declarations = match self.0.below(8) {
            0 => format!(
                "transition: all {} {}; stroke: lime; stroke-width: 6px",
                self.length(),
                self.delay()
            ),
            1 => "animation-play-state: paused !important".to_owned(),
            2 => format!("--time: {}; --name: fade", self.length()),
            3 => format!(
                "transition: scale {}; scale: {}",
                self.length(),
                self.pick(&["1.5", "0.5"])
            ),
            _ => format!(
                "animation: {} {} {} {} {} {} {}",
                self.pick(&["move", "fade", "tint", "var(--name, move)"]),
                self.pick(&["1s", "2s", "var(--time, 1s)", "var(--time, 1.5s)"]),
                self.delay(),
                self.pick(&["linear", "ease", "steps(3)"]),
                self.pick(&["1", "2.5", "infinite", "infinite"]),
                self.pick(&["normal", "alternate"]),
                self.pick(&["none", "both"]),
            ),
        };

        let rule = format!("{selector} {{ {declarations} }}");
        match self.0.below(6) {
            0 => format!("@media (min-width: 150px) {{ {rule} }}"),
            _ => rule,
        }
    }

    fn animation(&mut self, index: usize) -> String {
        let other = format!("a{}", self.0.below(index + 2));
        let begin = self
            .pick(&[
                "T",
                "T",
                "T;OTHER.end",
                "T;SELF.end+0.5s",
                "OTHER.begin+T",
                "OTHER.repeatEvent",
                "ID.click",
                "T;ID.mouseover",
            ])
            .replace("OTHER", &other)
            .replace("SELF", &format!("a{index}"))
            .replace("ID", &self.shape())
            .replace('T', &self.delay())
            .replace("+-", "-");

        let effect = self.pick(&[
            r#"attributeName="class" values="on;off""#,
            r#"attributeName="class" values="off;on;on""#,
            r#"attributeName="class" values="on""#,
            r#"attributeName="x" values="0;60""#,
            r#"attributeName="x" values="50;10;30""#,
            r#"attributeName="x" to="70""#,
            r#"attributeName="x" by="9" accumulate="sum""#,
            r#"attributeName="opacity" values="1;.2" calcMode="discrete""#,
        ]);
        format!(
            r##"<animate id="a{index}" href="#{}" {effect} begin="{begin}" dur="{}" repeatCount="{}" fill="{}"/>"##,
            self.pick(&["s0", "s1", "s2", "s2", "s3"]),
            self.length(),
            self.pick(&["1", "1", "2", "indefinite"]),
            self.pick(&["remove", "freeze"]),
        )
    }

    fn copy(&mut self, index: usize) -> String {
        let (shape, time) = (self.shape(), self.length());
        format!(
            r##"<use href="#{shape}" y="{}" style="--time: {time}"/>"##,
            50 + 20 * index
        )
    }

    fn event(&mut self) -> (f64, String) {
        let event = self
            .pick(&[
                "click#ID",
                "hover#ID",
                "click#link",
                "move@35,10",
                "move@10,30",
            ])
            .replace("ID", &self.shape());
        (*self.0.pick(&[0.0, 0.7, 4.0]), event)
    }
}
