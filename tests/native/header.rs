//! The declarations of `circum.h`, which is regular enough to be read by splitting.

use std::collections::BTreeSet;

pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) result: String,
    pub(crate) parameters: Vec<Parameter>,
}

pub(crate) struct Parameter {
    pub(crate) name: String,
    /// Such as `const double *`.
    pub(crate) c_type: String,
}

/// The header without its comments.
fn code() -> String {
    let header = super::read("include/circum.h");
    header.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, code)| code)).collect()
}

/// Splits `const double *points` into its type and its name.
fn declaration(text: &str) -> (String, String) {
    let (c_type, name) = text.split_at(text.rfind([' ', '*']).unwrap() + 1);
    (c_type.trim().to_owned(), name.to_owned())
}

/// Each declaration on one line, without its semicolon.
fn statements() -> Vec<String> {
    let code = code();
    let lines = code.lines().filter(|line| !line.starts_with(['#', '}']) && !line.starts_with("extern"));
    let words = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    words.split(';').map(str::trim).filter(|text| !text.is_empty()).map(String::from).collect()
}

/// Reads `double f(int32_t a, void *b)`, or `double (*f)(int32_t a, void *b)`.
fn function(statement: &str) -> Function {
    let (head, list) = statement.trim_end_matches(')').rsplit_once('(').unwrap();
    let (result, name) = declaration(&head.replace("(*", "").replace(')', ""));
    let parameters = list.split(", ").filter(|&text| text != "void").map(declaration);
    Function {
        name,
        result,
        parameters: parameters.map(|(c_type, name)| Parameter { name, c_type }).collect(),
    }
}

pub(crate) fn functions() -> Vec<Function> {
    statements().iter().filter(|text| !text.starts_with("typedef")).map(|text| function(text)).collect()
}

/// The types of callbacks, and the text of the other type definitions.
pub(crate) fn types() -> (Vec<Function>, Vec<String>) {
    let definitions =
        statements().into_iter().filter_map(|text| Some(text.strip_prefix("typedef ")?.to_owned()));
    let (callbacks, others): (Vec<_>, _) = definitions.partition(|text| text.contains('('));
    (callbacks.iter().map(|text| function(text)).collect(), others)
}

pub(crate) fn function_names() -> BTreeSet<String> {
    functions().into_iter().map(|function| function.name).collect()
}

/// The macros that stand for integers.
pub(crate) fn constants() -> Vec<(String, i32)> {
    let constant = |line: &str| {
        let (name, value) = line.strip_prefix("#define ")?.split_once(' ')?;
        Some((name.to_owned(), value.parse().ok()?))
    };
    code().lines().filter_map(constant).collect()
}
