//! The public items of the crate. The lint `unreachable_pub` keeps `pub` from all others.

use std::fs;
use std::path::Path;

use quote::ToTokens;
use syn::{Attribute, FnArg, ImplItem, Item, ItemImpl, Signature, Visibility};

use super::{split_list, tidy};
use crate::native::source;

pub(super) fn entries() -> Vec<String> {
    let mut files = Vec::new();
    parse(&source("src"), &mut files);
    let mut entries = Vec::new();
    for file in &files {
        let mut own_types = Vec::new();
        for item in file {
            own_types.extend(describe(item, &mut entries));
        }
        for item in file {
            let Item::Impl(block) = item else { continue };
            let name = text(&block.self_ty).split('<').next().unwrap().to_owned();
            match &block.trait_ {
                Some((_, path, _)) if own_types.contains(&name) => {
                    entries.push(format!("{name}: {}", text(path)))
                }
                Some(_) => {}
                None => methods(&name, block, &files, &mut entries),
            }
        }
    }
    entries.sort();
    entries
}

fn parse(path: &Path, files: &mut Vec<Vec<Item>>) {
    if path.is_dir() && !path.ends_with("ffi") && !path.ends_with("bin") {
        fs::read_dir(path).unwrap().for_each(|entry| parse(&entry.unwrap().path(), files));
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let code = fs::read_to_string(path).unwrap();
        if code.contains("pub ") {
            files.push(syn::parse_file(&code).unwrap().items);
        }
    }
}

fn text(code: &impl ToTokens) -> String {
    tidy(&code.to_token_stream().to_string())
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

/// Adds the entries of an item if it is public, and returns its name if it is also a type.
fn describe(item: &Item, entries: &mut Vec<String>) -> Option<String> {
    let (name, attributes) = match item {
        Item::Struct(item) if is_public(&item.vis) => {
            entries.push(format!("struct {}{}", item.ident, text(&item.generics)));
            let fields = item.fields.iter().filter(|field| is_public(&field.vis));
            entries.extend(
                fields.map(|field| format!("{}.{}: {}", item.ident, text(&field.ident), text(&field.ty))),
            );
            (&item.ident, &item.attrs)
        }
        Item::Enum(item) if is_public(&item.vis) => {
            let is_open = item.attrs.iter().any(|attribute| attribute.path().is_ident("non_exhaustive"));
            assert!(
                is_open,
                "without #[non_exhaustive], a new variant of {} would break programs",
                item.ident
            );
            for variant in &item.variants {
                let fields =
                    variant.fields.iter().map(|field| format!(" {}:{}", text(&field.ident), text(&field.ty)));
                entries.push(format!("{}::{}{}", item.ident, variant.ident, String::from_iter(fields)));
            }
            (&item.ident, &item.attrs)
        }
        _ => {
            entries.extend(match item {
                Item::Fn(item) if is_public(&item.vis) => Some(signature(&item.sig)),
                Item::Const(item) if is_public(&item.vis) => {
                    Some(format!("const {}: {} = {}", item.ident, text(&item.ty), text(&item.expr)))
                }
                Item::Type(item) if is_public(&item.vis) => {
                    Some(format!("type {}{} = {}", item.ident, text(&item.generics), text(&item.ty)))
                }
                _ => None,
            });
            return None;
        }
    };
    entries.extend(derived(attributes).iter().map(|derived| format!("{name}: {derived}")));
    Some(name.to_string())
}

fn derived(attributes: &[Attribute]) -> Vec<String> {
    let lists = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
    let list = Vec::from_iter(lists.map(|list| text(&list.meta.require_list().unwrap().tokens))).join(",");
    split_list(&list).map(|path| path.rsplit("::").next().unwrap().to_owned()).collect()
}

fn methods(name: &str, block: &ItemImpl, files: &[Vec<Item>], entries: &mut Vec<String>) {
    for item in &block.items {
        match item {
            ImplItem::Fn(method) if is_public(&method.vis) => {
                entries.push(format!("{name}: {}", signature(&method.sig)));
            }
            ImplItem::Macro(call) => {
                let definition = files.iter().flatten().find_map(|item| match item {
                    Item::Macro(item) if text(&item.ident) == text(&call.mac.path) => Some(&item.mac.tokens),
                    _ => None,
                });
                // A macro with one rule and no arguments ends in its expansion and a semicolon.
                let Some(rule) = definition.map(|tokens| Vec::from_iter(tokens.clone())) else { continue };
                let expansion = &rule[rule.len() - 2];
                methods(name, &syn::parse_quote!(impl Any #expansion), files, entries);
            }
            _ => {}
        }
    }
}

/// Without the names of parameters.
fn signature(function: &Signature) -> String {
    let Signature { constness, ident, generics, inputs, output, .. } = function;
    let inputs = inputs.iter().map(|input| match input {
        FnArg::Receiver(receiver) => text(receiver).trim_start_matches("mut ").to_owned(),
        FnArg::Typed(typed) => text(&typed.ty),
    });
    let (constness, inputs) = (constness.map_or("", |_| "const "), Vec::from_iter(inputs).join(", "));
    let bounds = text(&generics.where_clause);
    format!("{constness}fn {ident}{}({inputs}){} {bounds}", text(generics), text(output))
        .trim_end()
        .to_owned()
}
