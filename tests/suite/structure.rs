//! Rules about the source itself: imports run one way, and a type's name means one thing.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};

/// Such as `["scene", "tree", "node"]`. That of `lib.rs` is empty.
type ModulePath = Vec<String>;

type ImportGraph = BTreeMap<ModulePath, BTreeSet<ModulePath>>;

/// What one file names, outside its tests.
#[derive(Default)]
struct Mentions {
    paths: Vec<Vec<String>>,
    type_names: Vec<String>,
    submodules: Vec<String>,
}

impl Mentions {
    fn add_use_tree(&mut self, mut prefix: Vec<String>, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(path) => {
                prefix.push(path.ident.to_string());
                self.add_use_tree(prefix, &path.tree);
            }
            syn::UseTree::Group(group) => {
                for item in &group.items {
                    self.add_use_tree(prefix.clone(), item);
                }
            }
            syn::UseTree::Name(syn::UseName { ident })
            | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
                prefix.push(ident.to_string());
                self.paths.push(prefix);
            }
            syn::UseTree::Glob(_) => self.paths.push(prefix),
        }
    }
}

impl Visit<'_> for Mentions {
    fn visit_item(&mut self, item: &syn::Item) {
        match item {
            syn::Item::Mod(module) if module.ident == "tests" => return,
            syn::Item::Mod(module) => self.submodules.push(module.ident.to_string()),
            syn::Item::Use(import) => self.add_use_tree(Vec::new(), &import.tree),
            syn::Item::Struct(syn::ItemStruct { ident, .. })
            | syn::Item::Enum(syn::ItemEnum { ident, .. })
            | syn::Item::Trait(syn::ItemTrait { ident, .. })
            | syn::Item::Type(syn::ItemType { ident, .. }) => {
                self.type_names.push(ident.to_string())
            }
            _ => {}
        }
        visit::visit_item(self, item);
    }

    /// `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(
            path.segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect(),
        );
        visit::visit_path(self, path);
    }
}

fn mentions_in(source: &str) -> Mentions {
    let mut mentions = Mentions::default();
    mentions.visit_file(&syn::parse_file(source).unwrap());
    mentions
}

fn modules() -> BTreeMap<ModulePath, Mentions> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");

    let mut modules = BTreeMap::new();
    for entry in walkdir::WalkDir::new(&root) {
        let file = entry.unwrap().into_path();
        if file.extension().is_none_or(|extension| extension != "rs")
            || file.ends_with("main.rs")
            || file.ends_with("tests.rs")
        {
            continue;
        }

        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let mut path: ModulePath = relative
            .iter()
            .map(|part| part.to_string_lossy().into_owned())
            .collect();
        path.retain(|part| part != "mod" && part != "lib");
        modules.insert(path, mentions_in(&fs::read_to_string(file).unwrap()));
    }

    assert!(modules.len() > 100);
    modules
}

/// A path leads to the deepest file that it names. So taking a sibling's type from `mod.rs` is an
/// import of `mod.rs`, which imports every file beside it. `lib.rs` stands for the public API, and
/// imports only what it exports.
fn import_graph(modules: &BTreeMap<ModulePath, Mentions>) -> ImportGraph {
    let mut graph = ImportGraph::new();
    for (module, mentions) in modules {
        let imports = graph.entry(module.clone()).or_default();

        if !module.is_empty() {
            for name in &mentions.submodules {
                imports.insert([&module[..], std::slice::from_ref(name)].concat());
            }
        }

        for path in &mentions.paths {
            if !matches!(
                path.first().map(String::as_str),
                Some("crate" | "super" | "self")
            ) {
                continue;
            }

            let mut target = module.clone();
            for segment in path {
                match segment.as_str() {
                    "crate" => target.clear(),
                    "super" => _ = target.pop(),
                    "self" => {}
                    name => target.push(name.to_owned()),
                }
            }
            while !modules.contains_key(&target) {
                target.pop();
            }

            if target != *module {
                imports.insert(target);
            }
        }
    }
    graph
}

/// Takes away whatever imports nothing or is not imported, until only circles are left.
fn modules_in_circles(mut graph: ImportGraph) -> Vec<String> {
    loop {
        let present: BTreeSet<ModulePath> = graph.keys().cloned().collect();
        let imported: BTreeSet<ModulePath> = graph.values().flatten().cloned().collect();
        graph.retain(|module, imports| imported.contains(module) && !imports.is_disjoint(&present));

        if graph.len() == present.len() {
            return graph.keys().map(|module| module.join("::")).collect();
        }
    }
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    assert_eq!(modules_in_circles(import_graph(&modules())), [""; 0]);
}

#[test]
fn a_circle_is_found_through_a_use_a_path_or_a_parent() {
    let circles = |second: &str| {
        let files = [
            (vec!["m".into()], "mod a; mod b;"),
            (vec!["m".into(), "a".into()], "use super::b::B;"),
            (vec!["m".into(), "b".into()], second),
        ];
        let modules = files.map(|(path, source)| (path, mentions_in(source)));
        modules_in_circles(import_graph(&modules.into()))
    };

    assert!(circles("pub(super) struct B;").is_empty());
    assert_eq!(circles("use crate::m::{a::A};"), ["m::a", "m::b"]);
    assert_eq!(circles("fn f() { super::a::g() }"), ["m::a", "m::b"]);
    assert_eq!(circles("use super::A;"), ["m", "m::a", "m::b"]);
}

/// The order of `lib.rs`, which is that of the pipeline.
fn stages() -> Vec<String> {
    modules().remove(&ModulePath::new()).unwrap().submodules
}

#[test]
fn src_has_only_the_stages_and_the_two_roots() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let entries = fs::read_dir(root).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());

    let expected = stages()
        .into_iter()
        .chain(["lib.rs".into(), "main.rs".into()]);
    assert_eq!(BTreeSet::from_iter(names), BTreeSet::from_iter(expected));
}

#[test]
fn a_stage_imports_only_from_those_before_it() {
    let stages = stages();
    let place = |module: &ModulePath| {
        stages
            .iter()
            .position(|stage| module.first() == Some(stage))
    };

    for (module, imports) in import_graph(&modules()) {
        for import in imports {
            assert!(
                place(&import) <= place(&module),
                "{module:?} imports {import:?}"
            );
        }
    }
}

/// `tests/outside.rs` has the compiler hold them to public methods and fields too.
#[test]
fn the_programs_import_only_what_the_library_exports() {
    for (module, imports) in import_graph(&modules()) {
        let Some(program @ ("viewer" | "cli")) = module.first().map(String::as_str) else {
            continue;
        };

        for import in imports {
            let is_allowed = match &import[..] {
                [] => true,
                [public] if public == "check" => true,
                [top, ..] => top == program || top == "viewer",
            };
            assert!(is_allowed, "{module:?} imports {import:?}");
        }
    }
}

#[test]
fn the_library_has_no_gate_for_the_programs() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for stage in stages()
        .iter()
        .filter(|stage| !matches!(stage.as_str(), "viewer" | "cli"))
    {
        for entry in walkdir::WalkDir::new(root.join(stage)) {
            let file = entry.unwrap().into_path();
            let source = fs::read_to_string(&file).unwrap_or_default();
            for gate in ["feature = \"viewer\"", "feature = \"cli\""] {
                assert!(!source.contains(gate), "{file:?} has {gate}");
            }
        }
    }
}

#[test]
fn no_two_types_have_one_name() {
    let mut owners = BTreeMap::new();
    for (module, mentions) in modules() {
        for name in mentions.type_names {
            if let Some(other) = owners.insert(name.clone(), module.clone()) {
                // One type may have a definition for each platform.
                assert_eq!(other, module, "both have a type named {name}");
            }
        }
    }
}
