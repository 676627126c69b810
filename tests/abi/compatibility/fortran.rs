//! The public names of `circum.f90`. The names of arguments are among them, since calls may use keywords.

use super::{closing, split_list, tidy};
use crate::native;

pub(super) fn entries() -> Vec<String> {
    let text = native::read("include/circum.f90");
    let code = Vec::from_iter(text.lines().filter_map(|line| line.split('!').next())).join("\n");
    let lines = Vec::from_iter(code.replace("&\n", " ").lines().map(tidy));
    let module = Module(&lines);
    let mut entries = Vec::new();
    for (attributes, names) in lines.iter().filter_map(|line| line.split_once("::")) {
        if attributes == "public" {
            entries.extend(split_list(names).map(|name| format!("{name}{}", module.signature(name))));
        } else if attributes.starts_with("type, public") {
            entries.push(format!("type {names}"));
            entries.extend(module.members(names).iter().map(|member| format!("{names}%{member}")));
        } else if attributes.ends_with("public") {
            entries.push(names.to_owned());
        }
    }
    let usual = "stat: integer intent(out) optional; errmsg: character(*) intent(inout) optional";
    entries.iter().map(|entry| entry.replace(usual, "stat; errmsg")).collect()
}

struct Module<'a>(&'a [String]);

impl Module<'_> {
    /// The components and bindings of a type, with those that it inherits.
    fn members(&self, name: &str) -> Vec<String> {
        let is_head = |line: &String| line.starts_with("type, ") && line.ends_with(&format!("::{name}"));
        let lines = &self.0[self.0.iter().position(is_head).unwrap()..];
        let parent = lines[0].split_once("extends(").map(|(_, rest)| rest.split(')').next().unwrap());
        let mut members = parent.map(|parent| self.members(parent)).unwrap_or_default();
        let body = lines[1..].iter().take_while(|line| *line != "end type");
        for (attributes, list) in body.filter_map(|line| line.split_once("::")) {
            let binding = |name: &str, target: &str| format!("{name}{}", self.signature(target));
            let items = list.split(", ");
            match attributes.split_once('(') {
                _ if attributes.ends_with("private") => {}
                Some(("procedure", rest)) => members.push(binding(list, rest.split(')').next().unwrap())),
                _ if attributes == "procedure" => members.extend(items.map(|item| {
                    let (name, target) = item.split_once("=>").unwrap_or((item, item));
                    binding(name, target)
                })),
                _ if attributes == "generic" => {
                    let (name, targets) = list.split_once("=>").unwrap();
                    members.extend(split_list(targets).map(|target| binding(name, target)));
                }
                _ => members.extend(items.map(|item| format!("{item}: {attributes}"))),
            }
        }
        members
    }

    /// The arguments of a procedure but `self`, each with its declaration, and the type of its result.
    fn signature(&self, name: &str) -> String {
        let heads = ["subroutine", "function"].map(|unit| format!("{unit} {name}("));
        let find = |line: &String| heads.iter().find_map(|head| Some((line.find(head)?, head.len())));
        let lines = &self.0[self.0.iter().position(|line| find(line).is_some()).expect(name)..];
        let (head, (start, length)) = (&lines[0], find(&lines[0]).unwrap());
        let close = closing(head, start + length - 1);
        let declared = |wanted: &str| {
            let declarations = lines[1..].iter().filter_map(|line| line.split_once("::"));
            let mut entities =
                declarations.flat_map(|(sort, list)| split_list(list).map(move |item| (sort, item)));
            let (sort, item) =
                entities.find(|(_, item)| item.split('(').next() == Some(wanted)).expect(wanted);
            format!("{item}: {}", sort.replace(", ", " "))
        };
        let arguments = split_list(&head[start + length..close]).filter(|&argument| argument != "self");
        let result = match head[close + 1..].strip_prefix("result(") {
            Some(result) => declared(result.trim_end_matches(')')).split_once(": ").unwrap().1.to_owned(),
            None => head[..start].replace("recursive", "").replace("impure", ""),
        };
        format!("({}) {}", Vec::from_iter(arguments.map(declared)).join("; "), result.trim())
            .trim_end()
            .to_owned()
    }
}
