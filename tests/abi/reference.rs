//! The reference pages list what the source defines.

use circum::{Mesh, Options};

use crate::native;

#[test]
fn the_table_of_options_is_current() {
    let page = native::read("docs/options.md");
    let mut table = "| Option | Default | Values | Meaning |\n|---|---|---|---|\n".to_owned();
    for option in Options::reference() {
        let default = option.default_value().unwrap_or_else(|| "none".into());
        table += &format!("| `{}` | {default} | {} | {}. |\n", option.name(), option.range(), option.help());
    }
    let start = page.find("| Option |").unwrap();
    let end = start + page[start..].find("\n\n").unwrap() + 1;
    native::assert_current("docs/options.md", &format!("{}{table}{}", &page[..start], &page[end..]));
}

#[test]
fn every_figure_of_the_report_is_documented() {
    let (page, mesh) = (native::read("docs/results.md"), Mesh::new(2).unwrap());
    for (name, _) in mesh.report().unwrap().numbers() {
        assert!(page.contains(&format!("`{name}`")), "docs/results.md lacks {name}");
    }
}
