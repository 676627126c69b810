//! A C program, generated from the header, that calls each function well, then with no memory left, and
//! then with one argument wrong at a time.
//!
//! `tests/c/sweep.h` has the names that it uses. A parameter that `argument` does not know fails the test.

use crate::native::header::{self, Function, Parameter};

/// A C expression that a call should accept, and others with the start of the macro that judges each.
struct Argument {
    good: String,
    others: Vec<(String, String)>,
}

fn good(value: impl ToString) -> Argument {
    Argument { good: value.to_string(), others: Vec::new() }
}

impl Argument {
    fn with(mut self, value: impl ToString, verdict: &str) -> Self {
        self.others.push((value.to_string(), verdict.to_owned()));
        self
    }

    fn or(self, value: impl ToString) -> Self {
        self.with(value, "ALSO_GOOD(")
    }

    fn not(self, value: impl ToString, status: &str, words: &str) -> Self {
        self.with(value, &format!("BAD({status}, {words:?}, "))
    }

    fn not_null(self, name: &str) -> Self {
        self.not("NULL", "ARGUMENT", &format!("`{name}` is null"))
    }

    fn aligned(self, name: &str) -> Self {
        self.not("misaligned()", "ARGUMENT", &format!("`{name}` is not aligned"))
    }

    fn pointer(self, name: &str) -> Self {
        self.not_null(name).aligned(name)
    }

    /// The message must give the name and the value.
    fn not_numbers(self, name: &str, status: &str, values: &[i64]) -> Self {
        values.iter().fold(self, |argument, &value| {
            let literal = if value == i64::MIN { "INT64_MIN".to_owned() } else { value.to_string() };
            argument.not(literal, status, &format!("{name} is {value}"))
        })
    }

    /// For a parameter of 32 bits that takes the numbers from `first` to before `end`.
    fn within(self, name: &str, first: i64, end: i64) -> Self {
        self.not_numbers(name, "ARGUMENT", &[first - 1, end, i32::MIN.into(), i32::MAX.into()])
    }
}

/// Whether the name of a function has one of these parts.
fn is(function: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| function.contains(part))
}

fn is_edit(function: &str) -> bool {
    is(function, &["mesh_insert_", "mesh_move_", "mesh_remove_"])
}

fn argument(function: &Function, at: usize) -> Option<Argument> {
    let Parameter { name, c_type } = &function.parameters[at];
    let (f, name) = (function.name.as_str(), name.as_str());
    let is_buffer = |other: &Parameter| other.c_type == *c_type && other.name != "length";
    match (c_type.as_str(), name) {
        ("int32_t", _) => small_number(f, name),
        ("int64_t", _) => large_number(f, name),
        ("double", "length") => {
            Some(good(0.5).not("NAN", "ARGUMENT", "size is NaN").not(0, "ARGUMENT", "size is 0"))
        }
        ("double", "value") => Some(good(0.5).not("NAN", "OPTION", "size is NaN")),
        ("double", "growth" | "level" | "limit" | "rotation" | "z_bottom" | "thickness" | "tolerance") => {
            Some(good(0.5).not("NAN", "ARGUMENT", name))
        }
        ("double", "radius") => {
            Some(good(0.5).not("NAN", "ARGUMENT", "radii [NaN").not(0, "ARGUMENT", "radii [0"))
        }
        ("double", "share") => Some(
            ["NAN", "0", "1"]
                .into_iter()
                .fold(good(0.5), |share, value| share.not(value, "ARGUMENT", "the share is")),
        ),
        ("const circum_mesh *", "target") => {
            Some(good("column").pointer(name).or("sampled").not("planar_mesh", "ARGUMENT", "dimensions"))
        }
        ("const char *", _) => string(f, name),
        ("const double *", _) => reals(f, name),
        ("const int32_t *" | "const int64_t *", _) => integers(f, c_type, name),
        ("char *", "text") => Some(good("output(0)").not_null(name)),
        ("int64_t *", "length") => Some(good("output(2)").or("NULL").aligned(name)),
        (_, "old_points" | "old_cells") => Some(good("output(0)").or("NULL").aligned(name)),
        ("int32_t *", _) if is(f, &["shared_points"]) => Some(good("output(0)").or("NULL")),
        ("int32_t *" | "int64_t *" | "double *", _) => {
            let earlier = function.parameters[..at].iter().filter(|other| is_buffer(other)).count();
            Some(good(format!("output({earlier})")).pointer(name))
        }
        ("void *", "user") => Some(good("&one")),
        ("circum_size_fn", _) => Some(good("given_length").not_null(name)),
        ("circum_level_fn", _) => Some(good("ball").not_null(name)),
        ("circum_label_fn", _) => Some(good("no_labels").not_null(name)),
        ("circum_curve_fn" | "circum_patch_fn", _) => Some(good("no_points").not_null(name)),
        ("circum_progress_fn", _) => Some(good("count_report")),
        ("circum_exchange_fn", _) => Some(good("to_itself").not_null(name)),
        ("circum_partition_fn", _) => Some(good("NULL")),
        ("circum_release_fn", _) => Some(good("releasing()").or("NULL")),
        ("circum_changes **", "changes") => Some(good("making()").or("NULL").aligned(name)),
        (handle, "out") if handle.ends_with("**") => Some(good("making()").pointer(name)),
        (handle, _) if handle.ends_with(&format!("circum_{name} *")) => self::handle(f, c_type, name),
        _ => None,
    }
}

fn small_number(f: &str, name: &str) -> Option<Argument> {
    let enumerator = |prefix: &str, value: &str| {
        let count = header::constants().iter().filter(|(name, _)| name.starts_with(prefix)).count();
        good(format!("{prefix}{value}")).within(name, 0, count as i64)
    };
    let kind = good("CIRCUM_TRIANGLES").within(name, 0, 8);
    Some(match name {
        "dimension" => good(3).within(name, 2, 4),
        "rank" => good(0).not_numbers(name, "ARGUMENT", &[-1]).not(1, "ARGUMENT", "no rank 1 of 1"),
        "rank_count" => good(1).not_numbers(name, "ARGUMENT", &[-1]).not(0, "ARGUMENT", "no ranks"),
        "index_base" => good(1).within(name, 0, 2),
        "order" => good(5).not_numbers(name, "ARGUMENT", &[-1]).not(6, "UNSUPPORTED", "order 6"),
        "is_closed" => good(0).within(name, 0, 2),
        "has_nets" => good(1).within(name, 0, 2),
        "material" => enumerator("CIRCUM_MATERIAL_", "CONDUCTOR"),
        "degree" | "u_degree" | "v_degree" => good(1)
            .not_numbers(name, "ARGUMENT", &[-1])
            .not(0, "ARGUMENT", "is 0; it must be from 1")
            .not(i32::MAX - 1, "ARGUMENT", "it must be from 1"),
        "kind" if is(f, &["element", "reference_nodes"]) => {
            kind.not("CIRCUM_POINTS", "ARGUMENT", "kind is CIRCUM_POINTS")
        }
        "kind" => kind,
        "measure" => enumerator("CIRCUM_MEASURE_", "SHAPE").not("CIRCUM_MEASURE_AREA", "ARGUMENT", "area"),
        "cell_class" => enumerator("CIRCUM_CLASS_", "CAP"),
        "bound" => enumerator("CIRCUM_BOUND_", "SIZE"),
        "cause" => enumerator("CIRCUM_CAUSE_", "PRECISION"),
        "source" => enumerator("CIRCUM_SOURCE_", "FACET"),
        "defect_kind" => enumerator("CIRCUM_DEFECT_", "GAP"),
        "severity" => enumerator("CIRCUM_SEVERITY_", "FATAL"),
        "field" => enumerator("CIRCUM_REFERENCE_", "HELP"),
        "method" => enumerator("CIRCUM_TRANSFER_", "POINTS").not(
            "CIRCUM_TRANSFER_CELLS_CONSERVATIVE",
            "UNSUPPORTED",
            "planar",
        ),
        "numbering" => enumerator("CIRCUM_NUMBERING_", "HILBERT"),
        "components" => good(1).not_numbers(name, "ARGUMENT", &[-1, 0, i32::MIN.into()]),
        "colouring" => enumerator("CIRCUM_COLOUR_", "POINT_FIELD").not(0, "ARGUMENT", "only a field"),
        "cut" => enumerator("CIRCUM_CUT_", "PLANE").not("CIRCUM_CUT_NONE", "ARGUMENT", "takes one"),
        "marker" if is(f, &["set_background"]) => good(4).not(1, "ARGUMENT", "to a conductor"),
        "marker" if is(f, &["layout"]) => good(1).or("INT32_MIN").not(0, "ARGUMENT", "the marker 0"),
        "marker" => good(1).or("INT32_MIN").or("INT32_MAX"),
        "label" => good(1).or("INT32_MIN").not(0, "ARGUMENT", "label"),
        "per_point" => good(1).not_numbers(name, "ARGUMENT", &[-1]).not(1 << 30, "LIMIT", name),
        _ => return None,
    })
}

/// Counts that no array has, among them some that a cast to 32 bits or a product would make small.
const HUGE: [i64; 4] = [i32::MAX as i64, (1 << 32) + 1, 1 << 61, i64::MAX];
const NEGATIVE: [i64; 3] = [-1, 1 - (1 << 32), i64::MIN];

fn large_number(f: &str, name: &str) -> Option<Argument> {
    let count = match name {
        "capacity" => return Some(good("ROOM * 8").or("INT64_MAX").not_numbers(name, "ARGUMENT", &NEGATIVE)),
        "point_capacity" | "cell_capacity" | "weight_capacity" => {
            return Some(large_number(f, "capacity")?.not(0, "CAPACITY", "has room"));
        }
        "position" => {
            let first = good(if is(f, &["facet"]) { 6 } else { 0 });
            return Some(first.not_numbers(name, "ARGUMENT", &[&NEGATIVE[..], &HUGE].concat()));
        }
        "point" => {
            let refused =
                |hole: Argument, point: i64| hole.not(point, "ARGUMENT", &format!("no point {point}"));
            return Some([-1, (1 << 32) + 7, i64::MAX].into_iter().fold(good(7), refused));
        }
        "count" if is(f, &["domain_set_weights", "domain_set_attributes"]) => "8",
        "count" if is(f, &["mesh_set_attributes", "mesh_draw", "on_mesh_points", "transfer"]) => {
            "foil_points"
        }
        "count" if is(f, &["set_cell_limits", "on_mesh_cells"]) => "foil_cells",
        "count" if is(f, &["patch_nurbs"]) => "4",
        "knot_count" | "u_knot_count" | "v_knot_count" => "4",
        "count" if is(f, &["histogram", "polyline", "bezier", "spline", "nurbs"]) => "2",
        "count" if is(f, &["insert_hole"]) => "3",
        "count" | "hole_count" => "1",
        "node_count" | "point_count" => "3",
        _ => return None,
    };
    Some(good(count).not_numbers(name, "ARGUMENT", &NEGATIVE).not_numbers(name, "LIMIT", &HUGE))
}

fn string(f: &str, name: &str) -> Option<Argument> {
    let text =
        |value: &str| good(format!("{value:?}")).not(r#""caf\351""#, "ARGUMENT", &format!("`{name}` is"));
    let file = |path: &str| {
        let absent = format!("absent/{path}");
        good(format!("{path:?}")).not(format!("{absent:?}"), "IO", &absent)
    };
    let argument = match name {
        "name" if is(f, &["options_set"]) => text("size").not(r#""sise""#, "OPTION", "sise"),
        "name" if is(f, &["defects"]) => text("min_edge").not(r#""pints""#, "ARGUMENT", "pints"),
        "name" if is(f, &["figure"]) => text("points").not(r#""pints""#, "ARGUMENT", "pints"),
        "name" => text("inlet"),
        "value" => text("0.5").not(r#""0,5""#, "OPTION", "0,5"),
        "format" => text("vtu").not(r#""xyz""#, "FORMAT", "xyz"),
        "path" if is(f, &["output_order"]) => good(r#""out.vtu""#),
        "cell" => return Some(text("PAD").not(r#""PAT""#, "ARGUMENT", "no cell").or("NULL")),
        "stack" => file("chip.stack"),
        "path" if is(f, &["layout_read"]) => file("chip.gds"),
        "path" if is(f, &["size_read"]) => file("given.mtr"),
        "path" if is(f, &["shape_read"]) => file("given.nrrd"),
        "path" if is(f, &["read"]) => file("given.vtu"),
        "path" if is(f, &["draw"]) => file("out.svg"),
        "path" if is(f, &["group"]) => file("out.pvtu").not(r#""out.vtu""#, "FORMAT", "out.vtu"),
        "path" if f.ends_with("write") => file("out.vtu").not(r#""out.xyz""#, "FORMAT", "out.xyz"),
        "path" => file("out.vtu"),
        _ => return None,
    };
    Some(if name == "format" && is(f, &["check_output"]) {
        argument.or("NULL")
    } else {
        argument.not_null(name)
    })
}

fn reals(f: &str, name: &str) -> Option<Argument> {
    let finite = |array: &str| good(array).not("nans", "ARGUMENT", "NaN");
    Some(match name {
        "eye" => return Some(finite("ones").or("NULL").aligned(name)),
        "coordinates" | "seeds" | "holes" | "origin" | "low" | "edges" => finite("inside"),
        "weights" if is(f, &["bezier", "nurbs"]) => return Some(finite("halves").or("NULL").aligned(name)),
        "centre" | "radii" | "angles" | "range" | "ranges" | "points" | "parameters" => finite("inside"),
        "controls" => finite("net"),
        "knots" | "u_knots" | "v_knots" => finite("clamped"),
        "plane" => finite("across"),
        "high" | "spacing" => finite("ones"),
        "values" if is(f, &["draw", "transfer"]) => good("halves").or("nans"),
        "attributes" => good("halves").or("nans"),
        "values" | "lengths" | "limits" | "weights" => finite("halves"),
        _ => return None,
    })
    .map(|argument| argument.pointer(name))
}

fn integers(f: &str, c_type: &str, name: &str) -> Option<Argument> {
    let array = |values: &str| format!("(({}[]){{{values}}})", c_type.trim_end_matches(" *"));
    let far = if c_type.contains("64") { (1i64 << 32) + 1 } else { i32::MAX.into() };
    Some(match name {
        "markers" => return Some(good(array("5")).or("NULL").aligned(name)),
        "cuts" | "labels" => good(array("1, 1, 1, 1, 1, 1, 1, 1")),
        "points" if is_edit(f) => {
            let points = array(if is(f, &["polyline"]) { "5, 6" } else { "4" });
            [-1, far].into_iter().fold(good(points), |list, index| {
                list.not(array(&format!("{index}, 6")), "ARGUMENT", &format!("no point {index}"))
            })
        }
        "ends" | "corners" | "nodes" | "points" => {
            [-1, far].into_iter().fold(good(array("0, 1, 2")), |list, index| {
                list.not(array(&format!("{index}, 1, 2")), "ARGUMENT", &format!("refers to point {index}"))
            })
        }
        "cells" => [-1, far].into_iter().fold(good(array("0")), |list, index| {
            list.not(array(&index.to_string()), "ARGUMENT", &format!("refers to cell {index}"))
        }),
        "sizes" => [-1, far].into_iter().fold(good(array("3")), |list, size| {
            list.not(array(&size.to_string()), "ARGUMENT", &format!("of {size} nodes"))
        }),
        "counts" => good(array("2, 2, 2"))
            .not(array("2, -1, -1"), "ARGUMENT", "counts[1] is -1")
            .not(array("2, 2, INT64_MAX"), "LIMIT", "counts[2] is")
            .not(array("1 << 30, 1 << 30, 1 << 30"), "LIMIT", "`counts`"),
        _ => return None,
    })
    .map(|argument| argument.pointer(name))
}

/// The functions that refuse a domain or a mesh in the plane, and with which status.
const SPATIAL: [(&str, &[&str]); 2] = [
    ("UNSUPPORTED", &["approximate_", "set_weights"]),
    (
        "ARGUMENT",
        &[
            "add_triangles",
            "add_polygons",
            "add_facet",
            "set_facet_limit",
            "add_shape",
            "add_patch",
            "from_surface",
            "defects_write",
        ],
    ),
];

fn handle(f: &str, c_type: &str, name: &str) -> Option<Argument> {
    let given = |fixture: &str| {
        if c_type.starts_with("const") { fixture.to_owned() } else { format!("OWN({name}, {fixture})") }
    };
    let is_planar_job = is_edit(f) || is(f, &["simplify"]);
    let is_job = is_planar_job
        || is(
            f,
            &[
                "triangulate",
                "generate",
                "approximate_",
                "refine",
                "improve",
                "adapt",
                "recombine",
                "domain_check",
            ],
        );
    let fixture = match name {
        "options" if is(f, &["elevate"]) => return Some(good("quadratic").or("NULL").aligned(name)),
        "options" if is_job => return Some(good("defaults").or("NULL").aligned(name)),
        "options" => return Some(good(given("defaults")).pointer(name)),
        "layout" => return Some(good(given("some_layout")).pointer(name)),
        "size" | "shape" | "curve" | "patch" | "voronoi" | "defects" | "changes" | "group" => {
            return Some(good(format!("some_{name}")).pointer(name));
        }
        "domain" if is_job || is(f, &["domain_write", "draw", "from_surface"]) => "solid",
        "domain" if is(f, &["add_curve", "trimmed"]) => {
            return Some(good(given("curved")).pointer(name).not(given("solid"), "ARGUMENT", "2 dimensions"));
        }
        "domain" if is(f, &["curve"]) => "curved",
        "domain" => "stuffed",
        "mesh" if is_planar_job => {
            let argument = good(given("pierced")).pointer(name).with(given("planar_mesh"), "EITHER(");
            return Some(argument.not(given("column"), "UNSUPPORTED", "in the plane"));
        }
        "mesh" if is(f, &["recombine"]) => "planar_mesh",
        "mesh" if is(f, &["contacts"]) => "mixed",
        "mesh" if is_job || is(f, &["elevate"]) => "column",
        "mesh" if is(f, &["copy_segment_"]) => "pierced",
        "mesh" if is(f, &["interfaces"]) => "sampled",
        "mesh" => "foil",
        _ => return None,
    };
    let argument = good(given(fixture)).pointer(name).with(given(&format!("empty_{name}")), "EITHER(");
    let argument = if name == "mesh" { argument.with(given("mixed"), "EITHER(") } else { argument };
    let planar = given(&format!("planar_{name}"));
    Some(match SPATIAL.iter().find(|(_, functions)| is(f, functions)) {
        Some((status, _)) => argument.not(planar, status, "3 dimensions"),
        None => argument.with(planar, "EITHER("),
    })
}

/// The statements that try one function.
fn statements(function: &Function) -> Vec<String> {
    let Function { name, result, parameters } = function;
    match (result.as_str(), parameters.len()) {
        ("circum_status", _) => {}
        ("const char *", 0) => return vec![format!("CHECK(strlen({name}()) > 0);")],
        ("void", 1) if name.ends_with("_destroy") => return vec![format!("{name}(NULL);")],
        _ => panic!("tests/abi/sweep.rs cannot judge what {name} returns"),
    }
    let arguments = Vec::from_iter(parameters.iter().enumerate().map(|(at, parameter)| {
        argument(function, at)
            .unwrap_or_else(|| panic!("tests/abi/sweep.rs has no values for `{}` of {name}", parameter.name))
    }));
    let made = parameters.last().and_then(|last| last.c_type.strip_suffix(" **"));
    let after = made.map(|handle| format!(" {handle}_destroy(made);")).unwrap_or_default();
    let statement = |verdict: &str, changed: usize, value: &str| {
        let values =
            arguments.iter().enumerate().map(|(at, given)| if at == changed { value } else { &given.good });
        format!("{verdict}{name}({}));{after}", Vec::from_iter(values).join(", "))
    };

    let mut lines = Vec::from(["GOOD(", "STARVED("].map(|verdict| statement(verdict, usize::MAX, "")));
    for (at, argument) in arguments.iter().enumerate() {
        lines.extend(argument.others.iter().map(|(value, verdict)| statement(verdict, at, value)));
    }
    // The mesh of a single rank shares no point, so no buffer is too short for those.
    let has_items = !is(name, &["shared_points"]);
    if let Some(at) = parameters.iter().position(|parameter| has_items && parameter.name == "capacity") {
        let Parameter { name, c_type } = &parameters[at - 1];
        let verdict = format!("EXACT({}, \"`{name}` has room\", ", c_type.trim_end_matches(" *"));
        lines.push(statement(&verdict, at, "capacity"));
    }
    lines
}

/// The source of the C function `sweep`.
pub(crate) fn source() -> String {
    let body = Vec::from_iter(header::functions().iter().flat_map(statements)).join("\n");
    let start = "#include \"sweep.h\"\nvoid sweep(void) {\nmake_fixtures();\nbegin();";
    [start, &body, "destroy_fixtures();\n}\n"].join("\n")
}
