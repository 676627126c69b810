// Circum for C++17: a thin layer over circum.h, which documents each call in full.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Objects own their handles, arrays are flat and interleaved, and a failed call throws circum::Error.
// An exception from a callback stops the call, which then rethrows it.

#ifndef CIRCUM_HPP
#define CIRCUM_HPP

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "circum.h"

namespace circum {

/// A refused call, which changed nothing. what() names the cause and the remedy.
class Error : public std::runtime_error {
public:
    Error(circum_status status, const std::string& message) : std::runtime_error(message), status_(status) {}
    /// One of the CIRCUM_ERROR_ constants.
    circum_status status() const noexcept { return status_; }

private:
    circum_status status_;
};

enum class Kind : std::int32_t {
    points = CIRCUM_POINTS,
    segments = CIRCUM_SEGMENTS,
    triangles = CIRCUM_TRIANGLES,
    tetrahedra = CIRCUM_TETRAHEDRA,
    quadrilaterals = CIRCUM_QUADRILATERALS,
    hexahedra = CIRCUM_HEXAHEDRA,
    prisms = CIRCUM_PRISMS,
    pyramids = CIRCUM_PYRAMIDS,
};

/// What the nodes of a mesh stand for.
enum class Basis : std::int32_t {
    lagrange = CIRCUM_BASIS_LAGRANGE,
    bezier = CIRCUM_BASIS_BEZIER,
};

/// What a layer of a Layout is made of.
enum class Material : std::int32_t {
    conductor = CIRCUM_MATERIAL_CONDUCTOR,
    dielectric = CIRCUM_MATERIAL_DIELECTRIC,
};

enum class Measure : std::int32_t {
    min_angle = CIRCUM_MEASURE_MIN_ANGLE,
    max_angle = CIRCUM_MEASURE_MAX_ANGLE,
    shape = CIRCUM_MEASURE_SHAPE,
    area = CIRCUM_MEASURE_AREA,
    volume = CIRCUM_MEASURE_VOLUME,
    radius_ratio = CIRCUM_MEASURE_RADIUS_RATIO,
    radius_edge = CIRCUM_MEASURE_RADIUS_EDGE,
    min_solid_angle = CIRCUM_MEASURE_MIN_SOLID_ANGLE,
    scaled_jacobian = CIRCUM_MEASURE_SCALED_JACOBIAN,
};

/// The classes of bad tetrahedra.
enum class CellClass : std::int32_t {
    sliver = CIRCUM_CLASS_SLIVER,
    needle = CIRCUM_CLASS_NEEDLE,
    wedge = CIRCUM_CLASS_WEDGE,
    cap = CIRCUM_CLASS_CAP,
};

enum class Bound : std::int32_t {
    angle = CIRCUM_BOUND_ANGLE,
    size = CIRCUM_BOUND_SIZE,
    area = CIRCUM_BOUND_AREA,
    volume = CIRCUM_BOUND_VOLUME,
    radius_edge = CIRCUM_BOUND_RADIUS_EDGE,
    distance = CIRCUM_BOUND_DISTANCE,
    topology = CIRCUM_BOUND_TOPOLOGY,
    jacobian = CIRCUM_BOUND_JACOBIAN,
    max_angle = CIRCUM_BOUND_MAX_ANGLE,
    equilibrium = CIRCUM_BOUND_EQUILIBRIUM,
    target_points = CIRCUM_BOUND_TARGET_POINTS,
};

enum class Cause : std::int32_t {
    sharp_corner = CIRCUM_CAUSE_SHARP_CORNER,
    preserved_boundary = CIRCUM_CAUSE_PRESERVED_BOUNDARY,
    precision = CIRCUM_CAUSE_PRECISION,
    max_points = CIRCUM_CAUSE_MAX_POINTS,
    unreachable = CIRCUM_CAUSE_UNREACHABLE,
    narrow_gap = CIRCUM_CAUSE_NARROW_GAP,
    self_intersection = CIRCUM_CAUSE_SELF_INTERSECTION,
    sampled_surface = CIRCUM_CAUSE_SAMPLED_SURFACE,
    time_limit = CIRCUM_CAUSE_TIME_LIMIT,
    inherited = CIRCUM_CAUSE_INHERITED,
    max_iterations = CIRCUM_CAUSE_MAX_ITERATIONS,
    coarse_grid = CIRCUM_CAUSE_COARSE_GRID,
};

/// The lists that a domain's items are in.
enum class Source : std::int32_t {
    point = CIRCUM_SOURCE_POINT,
    segment = CIRCUM_SOURCE_SEGMENT,
    triangle = CIRCUM_SOURCE_TRIANGLE,
    facet = CIRCUM_SOURCE_FACET,
    curve = CIRCUM_SOURCE_CURVE,
    hole = CIRCUM_SOURCE_HOLE,
    region = CIRCUM_SOURCE_REGION,
};

/// What a defect means for meshing.
enum class Severity : std::int32_t {
    mended = CIRCUM_SEVERITY_MENDED,
    suspect = CIRCUM_SEVERITY_SUSPECT,
    fatal = CIRCUM_SEVERITY_FATAL,
};

enum class DefectKind : std::int32_t {
    intersection = CIRCUM_DEFECT_INTERSECTION,
    opening = CIRCUM_DEFECT_OPENING,
    open_end = CIRCUM_DEFECT_OPEN_END,
    gap = CIRCUM_DEFECT_GAP,
    overshoot = CIRCUM_DEFECT_OVERSHOOT,
    thin_part = CIRCUM_DEFECT_THIN_PART,
    thin_layer = CIRCUM_DEFECT_THIN_LAYER,
    short_edge = CIRCUM_DEFECT_SHORT_EDGE,
    sharp_angle = CIRCUM_DEFECT_SHARP_ANGLE,
    non_manifold_edge = CIRCUM_DEFECT_NON_MANIFOLD_EDGE,
    pinched_point = CIRCUM_DEFECT_PINCHED_POINT,
    stray_item = CIRCUM_DEFECT_STRAY_ITEM,
    stray_seed = CIRCUM_DEFECT_STRAY_SEED,
    seed_conflict = CIRCUM_DEFECT_SEED_CONFLICT,
    ambiguous_seed = CIRCUM_DEFECT_AMBIGUOUS_SEED,
    crossing = CIRCUM_DEFECT_CROSSING,
    overlap = CIRCUM_DEFECT_OVERLAP,
    junction = CIRCUM_DEFECT_JUNCTION,
    welded_point = CIRCUM_DEFECT_WELDED_POINT,
    repeated_point = CIRCUM_DEFECT_REPEATED_POINT,
    repeated_item = CIRCUM_DEFECT_REPEATED_ITEM,
    degenerate_item = CIRCUM_DEFECT_DEGENERATE_ITEM,
    flipped_patch = CIRCUM_DEFECT_FLIPPED_PATCH,
};

/// What a field's values belong to, and how Mesh::transfer carries them.
enum class Transfer : std::int32_t {
    points = CIRCUM_TRANSFER_POINTS,
    cells = CIRCUM_TRANSFER_CELLS,
    cells_conservative = CIRCUM_TRANSFER_CELLS_CONSERVATIVE,
};

enum class Numbering : std::int32_t {
    reverse_cuthill_mckee = CIRCUM_NUMBERING_REVERSE_CUTHILL_MCKEE,
    hilbert = CIRCUM_NUMBERING_HILBERT,
};

enum class Colouring : std::int32_t {
    region = CIRCUM_COLOUR_REGION,
    quality = CIRCUM_COLOUR_QUALITY,
    point_field = CIRCUM_COLOUR_POINT_FIELD,
    cell_field = CIRCUM_COLOUR_CELL_FIELD,
    kind = CIRCUM_COLOUR_KIND,
};

enum class Cut : std::int32_t {
    automatic = CIRCUM_CUT_AUTOMATIC,
    none = CIRCUM_CUT_NONE,
    plane = CIRCUM_CUT_PLANE,
};

/// Where a picture in three dimensions is seen from, and what is cut away.
struct Camera {
    /// The direction towards the viewer; none means the default.
    std::optional<std::array<double, 3>> eye = std::nullopt;
    Cut cut = Cut::automatic;
    /// For Cut::plane: a, b, c and d in a x + b y + c z = d. The viewer's side of it is left out.
    std::array<double, 4> plane = {};
};

/// An array argument: any contiguous container, a braced list, or a pointer and a number of scalars.
/// It owns nothing, so use it only as a parameter.
template <class T>
class View {
public:
    View() = default;
    View(const T* data, std::size_t size) : data_(data), size_(size) {}
    View(const std::initializer_list<T>& list) : View(std::data(list), list.size()) {}
    template <class Container, class Data = decltype(std::data(std::declval<const Container&>())),
              class = std::enable_if_t<std::is_same_v<Data, const T*>>>
    View(const Container& container) : View(std::data(container), std::size(container)) {}

    const T* data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }

private:
    const T* data_ = nullptr;
    std::size_t size_ = 0;
};

namespace detail {

/// What a callback threw, on its way round the C ABI. One that fails on another thread than the
/// caller's is called again on that.
inline std::exception_ptr& thrown() noexcept {
    thread_local std::exception_ptr exception;
    return exception;
}

template <class Body>
std::int32_t catching(Body body) noexcept {
    try {
        return body() ? 0 : 1;
    } catch (...) {
        thrown() = std::current_exception();
        return 1;
    }
}

inline void check(circum_status status) {
    if (status < 0) throw Error(status, circum_last_error());
}

/// Makes a call that runs callbacks.
template <class Job, class... Arguments>
void run(Job job, Arguments... arguments) {
    thrown() = nullptr;  // A call through the C ABI may have left one.
    const circum_status status = job(arguments...);
    const std::exception_ptr exception = std::exchange(thrown(), nullptr);
    if (exception && status < 0) std::rethrow_exception(exception);
    check(status);
}

template <class Function>
void release(void* function) noexcept {
    delete static_cast<Function*>(function);
}

/// The callback of a shape, a curve or a patch, for `void function(std::size_t count, const double*, T*)`.
template <class Function, class T = double>
std::int32_t batch(void* user, std::int64_t count, const double* items, T* values) noexcept {
    return catching([&] {
        (*static_cast<Function*>(user))(static_cast<std::size_t>(count), items, values);
        return true;
    });
}

template <class Enum>
constexpr std::int32_t code(Enum value) noexcept {
    return static_cast<std::int32_t>(value);
}

inline std::size_t node_count(Kind kind) noexcept {
    constexpr std::size_t counts[] = {1, 2, 3, 4, 4, 8, 6, 5};
    // The library refuses any other kind.
    return kind >= Kind::points && kind <= Kind::pyramids ? counts[code(kind)] : 1;
}

/// The result of a call that writes it through its last argument.
template <class T, class Call, class... Arguments>
T value(Call call, Arguments... arguments) {
    T out{};
    check(call(arguments..., &out));
    return out;
}

template <class Call, class... Arguments>
std::size_t count(Call call, Arguments... arguments) {
    return static_cast<std::size_t>(value<std::int64_t>(call, arguments...));
}

template <class T, class Call, class... Arguments>
std::vector<T> array(std::size_t size, Call call, Arguments... arguments) {
    std::vector<T> out(size);
    check(call(arguments..., out.data(), static_cast<std::int64_t>(size)));
    return out;
}

template <class Enum, class Call, class... Arguments>
std::vector<Enum> enumerators(std::size_t size, Call call, Arguments... arguments) {
    std::vector<Enum> out;
    out.reserve(size);
    for (const std::int32_t number : array<std::int32_t>(size, call, arguments...)) out.push_back(Enum{number});
    return out;
}

template <class Call, class... Arguments>
std::string text(Call call, Arguments... arguments) {
    const std::int64_t length = value<std::int64_t>(call, arguments..., nullptr, 0);
    std::string out(static_cast<std::size_t>(length), '\0');
    check(call(arguments..., out.data(), length + 1, nullptr));
    return out;
}

template <class Owner, class Count, class Name>
std::map<std::string, double> figures(const Owner& owner, Count count, Name copy_name) {
    std::map<std::string, double> out;
    for (auto at = value<std::int64_t>(count, owner.handle()); at-- > 0;) {
        const std::string name = text(copy_name, owner.handle(), at);
        out.emplace(name, owner.figure(name));
    }
    return out;
}

/// The form of a call that suits the index type.
template <class Index, class Narrow, class Wide>
constexpr auto for_index([[maybe_unused]] Narrow narrow, [[maybe_unused]] Wide wide) noexcept {
    static_assert(std::is_same_v<Index, std::int32_t> || std::is_same_v<Index, std::int64_t>,
                  "an index is a std::int32_t or a std::int64_t");
    if constexpr (std::is_same_v<Index, std::int32_t>) return narrow;
    else return wide;
}

/// The number of items in an array whose items have `width` scalars.
template <class T>
std::int64_t items(View<T> scalars, std::size_t width = 1) {
    if (width == 0 || scalars.size() % width != 0) {
        throw Error(CIRCUM_ERROR_ARGUMENT, "the array has " + std::to_string(scalars.size()) +
                                               " scalars, but each item takes " + std::to_string(width));
    }
    return static_cast<std::int64_t>(scalars.size() / width);
}

/// Whether a grid with so many nodes along each axis has `total` in all. The product could overflow.
inline bool fills_grid(View<std::int64_t> counts, std::int64_t total) noexcept {
    for (std::size_t axis = 0; axis < counts.size(); ++axis) {
        const std::int64_t nodes = counts.data()[axis];
        if (nodes <= 0 || total % nodes != 0) return false;
        total /= nodes;
    }
    return total == 1;
}

/// One value for each of so many items, or null. The C ABI cannot see the length of the array.
template <class T>
const T* one_each(std::int64_t number, View<T> values, const char* noun) {
    if (values.size() != 0 && items(values) != number) {
        throw Error(CIRCUM_ERROR_ARGUMENT, "there are " + std::to_string(values.size()) + " " + noun + " for " +
                                               std::to_string(number) + " items; give one for each, or none");
    }
    return values.size() == 0 ? nullptr : values.data();
}

inline const std::int32_t* markers_for(std::int64_t number, View<std::int32_t> markers) {
    return one_each(number, markers, "markers");
}

/// The points of a curve or a patch, which have `dimension` coordinates and one parameter fewer.
template <class Call, class Handle>
std::vector<double> evaluate(Call call, const Handle* handle, View<double> parameters, std::size_t dimension) {
    const std::int64_t number = items(parameters, dimension - 1);
    std::vector<double> out(dimension * static_cast<std::size_t>(number));
    run(call, handle, number, parameters.data(), out.data(), static_cast<std::int64_t>(out.size()));
    return out;
}

/// Appends items with their markers.
template <class T, class Call, class... Arguments>
void add(View<T> scalars, std::size_t width, View<std::int32_t> markers, Call call, Arguments... arguments) {
    const std::int64_t number = items(scalars, width);
    check(call(arguments..., number, scalars.data(), markers_for(number, markers)));
}

/// Makes a call that ends with a view.
template <class Call, class... Arguments>
void draw(const Camera& camera, Call call, Arguments... arguments) {
    run(call, arguments..., camera.eye ? camera.eye->data() : nullptr, code(camera.cut),
        camera.cut == Cut::plane ? camera.plane.data() : nullptr);
}

/// Owns a handle, and can be moved.
template <class Handle, void (*destroy)(Handle*)>
class Owner {
public:
    /// Takes over a handle from the C ABI.
    explicit Owner(Handle* adopted) noexcept : handle_(adopted) {}
    /// The handle, for the C ABI. It is null once this object was moved from.
    Handle* handle() noexcept { return handle_.get(); }
    const Handle* handle() const noexcept { return handle_.get(); }
    /// Gives up the handle, which the caller must destroy.
    [[nodiscard]] Handle* release() noexcept { return handle_.release(); }

private:
    struct Destroy {
        void operator()(Handle* owned) const noexcept { destroy(owned); }
    };
    std::unique_ptr<Handle, Destroy> handle_;
};

/// Owns a handle, and can be copied too.
template <class Handle, void (*destroy)(Handle*), circum_status (*clone)(const Handle*, Handle**)>
class Value : public Owner<Handle, destroy> {
public:
    using Owner<Handle, destroy>::Owner;
    Value(const Value& other)
        : Owner<Handle, destroy>(other.handle() ? value<Handle*>(clone, other.handle()) : nullptr) {}
    Value(Value&&) noexcept = default;
    Value& operator=(const Value& other) { return *this = Value(other); }
    Value& operator=(Value&&) noexcept = default;
    ~Value() = default;
};

struct DomainCalls {
    using Base = Value<circum_domain, circum_domain_destroy, circum_domain_clone>;
    static constexpr auto write = circum_domain_write;
    static constexpr auto write_as = circum_domain_write_as;
    static constexpr auto set_index_base = circum_domain_set_index_base;
    static constexpr auto add_points = circum_domain_add_points;
    static constexpr auto set_attributes = circum_domain_set_attributes;
    static constexpr auto set_marker_name = circum_domain_set_marker_name;
    static constexpr auto dimension = circum_domain_dimension;
    static constexpr auto count = circum_domain_count;
    static constexpr auto points = circum_domain_copy_points;
    static constexpr auto elements = circum_domain_copy_elements;
    static constexpr auto elements_64 = circum_domain_copy_elements_64;
    static constexpr auto markers = circum_domain_copy_markers;
    static constexpr auto count_attributes = circum_domain_count_attributes;
    static constexpr auto attributes = circum_domain_copy_attributes;
    static constexpr auto count_named = circum_domain_count_named_markers;
    static constexpr auto named = circum_domain_copy_named_markers;
    static constexpr auto marker_name = circum_domain_copy_marker_name;
};

struct MeshCalls {
    using Base = Value<circum_mesh, circum_mesh_destroy, circum_mesh_clone>;
    static constexpr auto write = circum_mesh_write;
    static constexpr auto write_as = circum_mesh_write_as;
    static constexpr auto set_index_base = circum_mesh_set_index_base;
    static constexpr auto add_points = circum_mesh_add_points;
    static constexpr auto set_attributes = circum_mesh_set_attributes;
    static constexpr auto set_marker_name = circum_mesh_set_marker_name;
    static constexpr auto dimension = circum_mesh_dimension;
    static constexpr auto count = circum_mesh_count;
    static constexpr auto points = circum_mesh_copy_points;
    static constexpr auto elements = circum_mesh_copy_elements;
    static constexpr auto elements_64 = circum_mesh_copy_elements_64;
    static constexpr auto markers = circum_mesh_copy_markers;
    static constexpr auto count_attributes = circum_mesh_count_attributes;
    static constexpr auto attributes = circum_mesh_copy_attributes;
    static constexpr auto count_named = circum_mesh_count_named_markers;
    static constexpr auto named = circum_mesh_copy_named_markers;
    static constexpr auto marker_name = circum_mesh_copy_marker_name;
};

/// What domains and meshes share: points and elements, with markers, attributes and names.
template <class Calls>
class Complex : public Calls::Base {
    using Base = typename Calls::Base;

public:
    using Base::Base;
    using Base::handle;

    /// Appends points. No markers means 0.
    void add_points(View<double> coordinates, View<std::int32_t> point_markers = {}) {
        add(coordinates, width(), point_markers, Calls::add_points, handle());
    }
    /// Gives each point added so far `per_point` attributes, which meshing interpolates.
    void set_attributes(int per_point, View<double> values) {
        const std::int64_t number = values.size() == 0 && per_point == 0
                                        ? static_cast<std::int64_t>(count(Kind::points))
                                        : items(values, static_cast<std::size_t>(per_point));
        check(Calls::set_attributes(handle(), number, per_point, values.data()));
    }
    void set_marker_name(Kind kind, std::int32_t marker, const std::string& name) {
        check(Calls::set_marker_name(handle(), code(kind), marker, name.c_str()));
    }
    /// Numbers items from 0 or 1 in later input, in messages and in Triangle's and TetGen's files.
    void set_index_base(int index_base) { check(Calls::set_index_base(handle(), index_base)); }

    int dimension() const { return value<std::int32_t>(Calls::dimension, handle()); }
    std::size_t count(Kind kind) const { return detail::count(Calls::count, handle(), code(kind)); }
    std::vector<double> points() const {
        return array<double>(width() * count(Kind::points), Calls::points, handle());
    }
    template <class Index = std::int32_t>
    std::vector<Index> elements(Kind kind, int index_base = 0) const {
        const auto call = for_index<Index>(Calls::elements, Calls::elements_64);
        return array<Index>(node_count(kind) * count(kind), call, handle(), code(kind), index_base);
    }
    std::vector<std::int32_t> markers(Kind kind) const {
        return array<std::int32_t>(count(kind), Calls::markers, handle(), code(kind));
    }
    /// The number of attributes of each point.
    std::size_t attribute_count() const { return detail::count(Calls::count_attributes, handle()); }
    std::vector<double> attributes() const {
        return array<double>(attribute_count() * count(Kind::points), Calls::attributes, handle());
    }
    /// Empty if the marker has no name.
    std::string marker_name(Kind kind, std::int32_t marker) const {
        return text(Calls::marker_name, handle(), code(kind), marker);
    }
    std::map<std::int32_t, std::string> marker_names(Kind kind) const {
        const std::size_t number = detail::count(Calls::count_named, handle(), code(kind));
        std::map<std::int32_t, std::string> names;
        for (const std::int32_t marker : array<std::int32_t>(number, Calls::named, handle(), code(kind))) {
            names.emplace(marker, marker_name(kind, marker));
        }
        return names;
    }

    /// Writes a file, in the format that its extension names.
    void write(const std::string& path) const { run(Calls::write, handle(), path.c_str()); }
    /// Writes a file in one of the formats().
    void write(const std::string& path, const std::string& format) const {
        run(Calls::write_as, handle(), path.c_str(), format.c_str());
    }

protected:
    std::size_t width() const { return static_cast<std::size_t>(dimension()); }
};

}  // namespace detail

/// A polygonal facet: the number of nodes of each polygon, the nodes of one after another, and hole seeds.
template <class Index = std::int32_t>
struct Facet {
    std::vector<std::int32_t> sizes;
    std::vector<Index> nodes;
    std::vector<double> holes;
    std::int32_t marker;
};

class Domain;
class Mesh;

/// A solid of one or several materials, for sampling. Each point has a label, which is 0 outside.
///
/// A function is moved into the library, which destroys it with the last shape or domain that uses it. It is
/// asked only about points in the box from `low` to `high`. Copies of a shape share its function or voxels.
class Shape : public detail::Value<circum_shape, circum_shape_destroy, circum_shape_clone> {
    using Pair = std::array<double, 2>;
    using Triple = std::array<double, 3>;
    using Counts = std::array<std::int64_t, 3>;

public:
    using Value::Value;

    /// Where `double function(double x, double y, double z)` is negative.
    template <class Function>
    static Shape level_set(const Triple& low, const Triple& high, std::int32_t label, Function function) {
        static_assert(std::is_invocable_r_v<double, Function&, double, double, double>,
                      "a level set takes (x, y, z), and returns a value that is negative inside");
        return level_set_batch(low, high, label, pointwise<double>(std::move(function)));
    }
    /// `void function(std::size_t count, const double* points, double* values)`.
    template <class Function>
    static Shape level_set_batch(const Triple& low, const Triple& high, std::int32_t label, Function function) {
        return make(circum_shape_level_set, low.data(), high.data(), label, detail::batch<Function>,
                    new Function(std::move(function)), detail::release<Function>);
    }
    /// In the plane, for `generate`: where `double function(double x, double y)` is negative. A mesh keeps the
    /// function and calls it when it is changed, so what it refers to must last as long.
    template <class Function>
    static Shape planar_level_set(const Pair& low, const Pair& high, std::int32_t label, Function function) {
        static_assert(std::is_invocable_r_v<double, Function&, double, double>,
                      "a planar level set takes (x, y), and returns a value that is negative inside");
        auto batch = [one = std::move(function)](std::size_t count, const double* at, double* values) mutable {
            for (std::size_t i = 0; i < count; ++i, at += 2) values[i] = one(at[0], at[1]);
        };
        return planar_level_set_batch(low, high, label, std::move(batch));
    }
    /// `void function(std::size_t count, const double* points, double* values)`.
    template <class Function>
    static Shape planar_level_set_batch(const Pair& low, const Pair& high, std::int32_t label, Function function) {
        return make(circum_shape_planar_level_set, low.data(), high.data(), label, detail::batch<Function>,
                    new Function(std::move(function)), detail::release<Function>);
    }
    /// The materials that `std::int32_t function(double x, double y, double z)` names.
    template <class Function>
    static Shape from_labels(const Triple& low, const Triple& high, Function function) {
        static_assert(std::is_integral_v<std::invoke_result_t<Function&, double, double, double>>,
                      "a label function takes (x, y, z), and returns an integer that is 0 outside");
        return from_labels_batch(low, high, pointwise<std::int32_t>(std::move(function)));
    }
    /// `void function(std::size_t count, const double* points, std::int32_t* labels)`.
    template <class Function>
    static Shape from_labels_batch(const Triple& low, const Triple& high, Function function) {
        return make(circum_shape_from_labels, low.data(), high.data(), detail::batch<Function, std::int32_t>,
                    new Function(std::move(function)), detail::release<Function>);
    }

    /// One label for each voxel, with x varying fastest. `origin` is the centre of the first.
    static Shape from_voxels(const Triple& origin, const Triple& spacing, const Counts& counts,
                             View<std::int32_t> labels) {
        return make(circum_shape_from_voxels, origin.data(), spacing.data(), counts.data(),
                    voxels(counts, labels));
    }
    /// The part of a grey image that is above a level.
    static Shape from_grey_voxels(const Triple& origin, const Triple& spacing, const Counts& counts,
                                  View<double> values, double level, std::int32_t label = 1) {
        return make(circum_shape_from_grey_voxels, origin.data(), spacing.data(), counts.data(),
                    voxels(counts, values), level, label);
    }
    /// What the closed surfaces of a domain enclose, by the even-odd rule. The domain is copied.
    static Shape from_surface(const Domain& surface, std::int32_t label = 1);
    /// A labelled image, or a closed surface with the label 1.
    static Shape read(const std::string& path) { return make(circum_shape_read, path.c_str()); }
    static Shape read_grey(const std::string& path, double level, std::int32_t label = 1) {
        return make(circum_shape_read_grey, path.c_str(), level, label);
    }

private:
    template <class Call, class... Arguments>
    static Shape make(Call call, Arguments... arguments) {
        return Shape(detail::value<circum_shape*>(call, arguments...));
    }
    template <class T, class Function>
    static auto pointwise(Function function) {
        return [one = std::move(function)](std::size_t count, const double* at, T* values) mutable {
            for (std::size_t i = 0; i < count; ++i, at += 3) values[i] = one(at[0], at[1], at[2]);
        };
    }
    /// The C ABI cannot see the length of the array.
    template <class T>
    static const T* voxels(const Counts& counts, View<T> values) {
        if (!detail::fills_grid(counts, detail::items(values))) {
            throw Error(CIRCUM_ERROR_ARGUMENT,
                        "an image needs a positive count for each axis, and one value for each voxel");
        }
        return values.data();
    }
};

/// A parametric curve in the plane. Angles are in degrees, counter-clockwise from the x axis.
///
/// A function is moved into the library, which destroys it with the last curve, domain, patch or mesh that holds
/// it. A mesh keeps its curves and calls them when it is changed, so what a function refers to must last as long.
class Curve : public detail::Value<circum_curve, circum_curve_destroy, circum_curve_clone> {
    using Pair = std::array<double, 2>;

public:
    using Value::Value;

    /// The angle is the parameter. It may rise or fall, by up to 360.
    static Curve circular_arc(const Pair& centre, double radius, const Pair& angles) {
        return make(circum_curve_circular_arc, centre.data(), radius, angles.data());
    }
    /// The arc (radii[0] cos t, radii[1] sin t), turned by `rotation` and moved to `centre`.
    static Curve elliptic_arc(const Pair& centre, const Pair& radii, double rotation, const Pair& angles) {
        return make(circum_curve_elliptic_arc, centre.data(), radii.data(), rotation, angles.data());
    }
    /// Its parameter goes from 0 to 1. With a weight for each control point, it is rational.
    static Curve bezier(View<double> controls, View<double> weights = {}) {
        const std::int64_t number = detail::items(controls, 2);
        return make(circum_curve_bezier, number, controls.data(), detail::one_each(number, weights, "weights"));
    }
    /// The cubic spline through some points, with a parameter from 0 to 1.
    static Curve spline(View<double> points, bool is_closed = false) {
        return make(circum_curve_spline, detail::items(points, 2), points.data(), is_closed ? 1 : 0);
    }
    /// There are `degree + 1` more knots than control points. No weights means 1.
    static Curve nurbs(int degree, View<double> knots, View<double> controls, View<double> weights = {}) {
        const std::int64_t number = detail::items(controls, 2);
        return make(circum_curve_nurbs, degree, detail::items(knots), knots.data(), number, controls.data(),
                    detail::one_each(number, weights, "weights"));
    }
    /// `std::array<double, 2> function(double t)`, over a rising range.
    template <class Function>
    static Curve from_function(const Pair& limits, Function function) {
        static_assert(std::is_invocable_r_v<Pair, Function&, double>,
                      "the function of a curve takes t, and returns a std::array<double, 2>");
        return from_batch(limits, [one = std::move(function)](std::size_t count, const double* at,
                                                              double* points) mutable {
            for (std::size_t i = 0; i < count; ++i) std::copy_n(Pair(one(at[i])).data(), 2, points + 2 * i);
        });
    }
    /// `void function(std::size_t count, const double* parameters, double* points)`.
    template <class Function>
    static Curve from_batch(const Pair& limits, Function function) {
        return make(circum_curve_from_callback, limits.data(), detail::batch<Function>,
                    new Function(std::move(function)), detail::release<Function>);
    }

    /// The parameters of its start and its end.
    Pair range() const {
        Pair out{};
        detail::check(circum_curve_copy_range(handle(), out.data(), 2));
        return out;
    }
    /// The points at some parameters within its range.
    std::vector<double> evaluate(View<double> parameters) const {
        return detail::evaluate(circum_curve_evaluate, handle(), parameters, 2);
    }

private:
    template <class Call, class... Arguments>
    static Curve make(Call call, Arguments... arguments) {
        return Curve(detail::value<circum_curve*>(call, arguments...));
    }
};

/// A surface in space with the parameters u and v, for sampling. A function is kept as that of a Shape is.
class Patch : public detail::Value<circum_patch, circum_patch_destroy, circum_patch_clone> {
    using Pair = std::array<double, 2>;
    using Triple = std::array<double, 3>;

public:
    using Value::Value;

    /// The control points and their weights go along u first. No weights means 1.
    static Patch nurbs(int u_degree, View<double> u_knots, int v_degree, View<double> v_knots,
                       View<double> controls, View<double> weights = {}) {
        const std::int64_t number = detail::items(controls, 3);
        return make(circum_patch_nurbs, u_degree, detail::items(u_knots), u_knots.data(), v_degree,
                    detail::items(v_knots), v_knots.data(), number, controls.data(),
                    detail::one_each(number, weights, "weights"));
    }
    /// `std::array<double, 3> function(double u, double v)`, over a rising range of each.
    template <class Function>
    static Patch from_function(const Pair& u_range, const Pair& v_range, Function function) {
        static_assert(std::is_invocable_r_v<Triple, Function&, double, double>,
                      "the function of a patch takes (u, v), and returns a std::array<double, 3>");
        return from_batch(u_range, v_range, [one = std::move(function)](std::size_t count, const double* at,
                                                                        double* points) mutable {
            for (std::size_t i = 0; i < count; ++i, at += 2) {
                std::copy_n(Triple(one(at[0], at[1])).data(), 3, points + 3 * i);
            }
        });
    }
    /// `void function(std::size_t count, const double* parameters, double* points)`.
    template <class Function>
    static Patch from_batch(const Pair& u_range, const Pair& v_range, Function function) {
        const double both[] = {u_range[0], u_range[1], v_range[0], v_range[1]};
        return make(circum_patch_from_callback, both, detail::batch<Function>, new Function(std::move(function)),
                    detail::release<Function>);
    }
    /// The part of the surface whose parameters lie in a planar domain, which is copied.
    Patch trimmed(const Domain& parameters) const;

    /// The range of u, and that of v.
    std::array<Pair, 2> ranges() const {
        const auto both = detail::array<double>(4, circum_patch_copy_ranges, handle());
        return {{{both[0], both[1]}, {both[2], both[3]}}};
    }
    /// The points at some pairs of u and v within their ranges.
    std::vector<double> evaluate(View<double> parameters) const {
        return detail::evaluate(circum_patch_evaluate, handle(), parameters, 3);
    }

private:
    template <class Call, class... Arguments>
    static Patch make(Call call, Arguments... arguments) {
        return Patch(detail::value<circum_patch*>(call, arguments...));
    }
};

/// What to mesh: points, the constraints between them, and seeds that mark holes and regions.
///
/// The overloads for 64-bit indices are templates only so that a braced list prefers 32 bits.
class Domain : public detail::Complex<detail::DomainCalls> {
public:
    using Complex::Complex;
    explicit Domain(int dimension, int index_base = 0)
        : Complex(detail::value<circum_domain*>(circum_domain_create, dimension, index_base)) {}
    static Domain read(const std::string& path) {
        return Domain(detail::value<circum_domain*>(circum_domain_read, path.c_str()));
    }

    void add_segments(View<std::int32_t> ends, View<std::int32_t> markers = {}) {
        detail::add(ends, 2, markers, circum_domain_add_segments, handle());
    }
    template <class = void>
    void add_segments(View<std::int64_t> ends, View<std::int32_t> markers = {}) {
        detail::add(ends, 2, markers, circum_domain_add_segments_64, handle());
    }
    /// Appends triangular facets to a domain in three dimensions.
    void add_triangles(View<std::int32_t> corners, View<std::int32_t> markers = {}) {
        detail::add(corners, 3, markers, circum_domain_add_triangles, handle());
    }
    template <class = void>
    void add_triangles(View<std::int64_t> corners, View<std::int32_t> markers = {}) {
        detail::add(corners, 3, markers, circum_domain_add_triangles_64, handle());
    }
    /// Appends facets of one polygon each. `sizes` has the number of nodes of each polygon.
    void add_polygons(View<std::int32_t> sizes, View<std::int32_t> nodes, View<std::int32_t> markers = {}) {
        add_rings(circum_domain_add_polygons, sizes, nodes, detail::markers_for(detail::items(sizes), markers));
    }
    template <class = void>
    void add_polygons(View<std::int32_t> sizes, View<std::int64_t> nodes, View<std::int32_t> markers = {}) {
        add_rings(circum_domain_add_polygons_64, sizes, nodes,
                  detail::markers_for(detail::items(sizes), markers));
    }
    /// Appends one facet: what some polygons in one plane enclose, less the parts that hold a seed.
    void add_facet(View<std::int32_t> sizes, View<std::int32_t> nodes, View<double> seeds = {},
                   std::int32_t marker = 0) {
        add_rings(circum_domain_add_facet, sizes, nodes, detail::items(seeds, 3), seeds.data(), marker);
    }
    template <class = void>
    void add_facet(View<std::int32_t> sizes, View<std::int64_t> nodes, View<double> seeds = {},
                   std::int32_t marker = 0) {
        add_rings(circum_domain_add_facet_64, sizes, nodes, detail::items(seeds, 3), seeds.data(), marker);
    }
    /// Appends a shape, for sampling. The earliest shape whose label is not 0 gives a point its material. If
    /// that is one of its `cuts`, the point is outside, whatever the later shapes say.
    void add_shape(const Shape& shape, View<std::int32_t> cuts = {}) {
        detail::check(circum_domain_add_shape(handle(), shape.handle(), detail::items(cuts), cuts.data()));
    }
    /// Appends a curve to a planar domain. It bounds the domain as segments do, and may cross them.
    void add_curve(const Curve& added, std::int32_t marker = 0) {
        detail::check(circum_domain_add_curve(handle(), added.handle(), marker));
    }
    /// Appends a patch, for sampling. Patches share the curves along which their borders meet.
    void add_patch(const Patch& patch, std::int32_t marker = 0) {
        detail::check(circum_domain_add_patch(handle(), patch.handle(), marker));
    }
    /// Makes corners of some points, which sampling keeps as vertices.
    void add_corners(View<std::int32_t> nodes) {
        detail::check(circum_domain_add_corners(handle(), detail::items(nodes), nodes.data()));
    }
    template <class = void>
    void add_corners(View<std::int64_t> nodes) {
        detail::check(circum_domain_add_corners_64(handle(), detail::items(nodes), nodes.data()));
    }
    /// One squared length for each point of a point set in three dimensions, for a regular triangulation.
    void set_weights(View<double> values) {
        detail::check(circum_domain_set_weights(handle(), detail::items(values), values.data()));
    }
    /// The part of the domain that holds a seed is left empty.
    void add_holes(View<double> seeds) {
        detail::check(circum_domain_add_holes(handle(), detail::items(seeds, width()), seeds.data()));
    }
    /// The cells of the part that holds a seed get its marker.
    void add_regions(View<double> seeds, View<std::int32_t> markers = {}) {
        detail::add(seeds, width(), markers, circum_domain_add_regions, handle());
    }
    /// Bounds the area or volume of the cells, for each region seed. Zero means no bound.
    void set_region_limits(View<double> limits) {
        detail::check(circum_domain_set_region_limits(handle(), detail::items(limits), limits.data()));
    }
    /// Bounds the area of the triangles on the facets that have a marker. Zero means no bound.
    void set_facet_limit(std::int32_t marker, double limit) {
        detail::check(circum_domain_set_facet_limit(handle(), marker, limit));
    }

    /// Infinity if the marker has none.
    double facet_limit(std::int32_t marker) const {
        return detail::value<double>(circum_domain_facet_limit, handle(), marker);
    }
    /// The number of polygonal facets; triangles are counted apart.
    std::size_t facet_count() const { return detail::count(circum_domain_count_facets, handle()); }
    /// The polygonal facet at a position, from 0.
    template <class Index = std::int32_t>
    Facet<Index> facet(std::size_t position, int index_base = 0) const {
        const auto at = static_cast<std::int64_t>(position);
        const std::size_t polygons = detail::count(circum_domain_count_facet_polygons, handle(), at);
        const std::size_t nodes = detail::count(circum_domain_count_facet_nodes, handle(), at);
        const std::size_t seeds = detail::count(circum_domain_count_facet_holes, handle(), at);
        const auto call =
            detail::for_index<Index>(circum_domain_copy_facet_nodes, circum_domain_copy_facet_nodes_64);
        return {detail::array<std::int32_t>(polygons, circum_domain_copy_facet_sizes, handle(), at),
                detail::array<Index>(nodes, call, handle(), at, index_base),
                detail::array<double>(3 * seeds, circum_domain_copy_facet_holes, handle(), at),
                detail::value<std::int32_t>(circum_domain_facet_marker, handle(), at)};
    }
    std::size_t curve_count() const { return detail::count(circum_domain_count_curves, handle()); }
    /// The curve at a position, from 0.
    Curve curve(std::size_t position) const {
        const auto at = static_cast<std::int64_t>(position);
        return Curve(detail::value<circum_curve*>(circum_domain_curve, handle(), at));
    }
    std::vector<std::int32_t> curve_markers() const {
        return detail::array<std::int32_t>(curve_count(), circum_domain_copy_curve_markers, handle());
    }
    std::size_t patch_count() const { return detail::count(circum_domain_count_patches, handle()); }
    std::size_t shape_count() const { return detail::count(circum_domain_count_shapes, handle()); }
    template <class Index = std::int32_t>
    std::vector<Index> corners(int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_domain_copy_corners, circum_domain_copy_corners_64);
        return detail::array<Index>(detail::count(circum_domain_count_corners, handle()), call, handle(),
                                    index_base);
    }
    /// One for each point; 0 where none was set.
    std::vector<double> weights() const {
        return detail::array<double>(count(Kind::points), circum_domain_copy_weights, handle());
    }
    std::size_t hole_count() const { return detail::count(circum_domain_count_holes, handle()); }
    std::vector<double> holes() const {
        return detail::array<double>(width() * hole_count(), circum_domain_copy_holes, handle());
    }
    std::size_t region_count() const { return detail::count(circum_domain_count_regions, handle()); }
    std::vector<double> region_seeds() const {
        return detail::array<double>(width() * region_count(), circum_domain_copy_region_seeds, handle());
    }
    std::vector<std::int32_t> region_markers() const {
        return detail::array<std::int32_t>(region_count(), circum_domain_copy_region_markers, handle());
    }
    std::vector<double> region_limits() const {
        return detail::array<double>(region_count(), circum_domain_copy_region_limits, handle());
    }

    /// Writes an SVG picture.
    void draw(const std::string& path, const Camera& camera = {}) const {
        detail::draw(camera, circum_domain_draw_view, handle(), path.c_str());
    }

private:
    template <class Call, class Index, class... Rest>
    void add_rings(Call call, View<std::int32_t> sizes, View<Index> nodes, Rest... rest) {
        detail::check(
            call(handle(), detail::items(sizes), sizes.data(), detail::items(nodes), nodes.data(), rest...));
    }
};

inline Shape Shape::from_surface(const Domain& surface, std::int32_t label) {
    return make(circum_shape_from_surface, surface.handle(), label);
}

inline Patch Patch::trimmed(const Domain& parameters) const {
    return make(circum_patch_trimmed, handle(), parameters.handle());
}

/// Polygons in layers, as on a chip or a circuit board, and the box around them.
class Layout : public detail::Value<circum_layout, circum_layout_destroy, circum_layout_clone> {
    using Triple = std::array<double, 3>;

public:
    using Value::Value;
    Layout() : Value(detail::value<circum_layout*>(circum_layout_create)) {}
    /// A GDSII file, with the heights of a stack file. No cell means the only top cell.
    static Layout read(const std::string& path, const std::string& stack, const std::string& cell = "") {
        return Layout(detail::value<circum_layout*>(circum_layout_read, path.c_str(), stack.c_str(), cell.c_str()));
    }

    /// Appends the union of some polygons. `sizes` has the number of points of each.
    void add_layer(const std::string& name, Material material, double z_bottom, double thickness,
                   std::int32_t marker, View<std::int32_t> sizes, View<double> coordinates) {
        detail::check(circum_layout_add_layer(handle(), name.c_str(), detail::code(material), z_bottom, thickness,
                                              marker, detail::items(sizes), sizes.data(),
                                              detail::items(coordinates, 2), coordinates.data()));
    }
    /// Appends a layer that reaches the sides of the box.
    void add_blanket(const std::string& name, Material material, double z_bottom, double thickness,
                     std::int32_t marker) {
        detail::check(
            circum_layout_add_blanket(handle(), name.c_str(), detail::code(material), z_bottom, thickness, marker));
    }
    /// The dielectric that is wherever no layer is.
    void set_background(const std::string& name, std::int32_t marker) {
        detail::check(circum_layout_set_background(handle(), name.c_str(), marker));
    }
    /// The distances of the low and the high faces of the box from the layers.
    void set_margins(const Triple& low, const Triple& high) {
        detail::check(circum_layout_set_margins(handle(), low.data(), high.data()));
    }
    /// The corners of the box. What lies outside it is cut off.
    void set_box(const Triple& low, const Triple& high) {
        detail::check(circum_layout_set_box(handle(), low.data(), high.data()));
    }
    /// Closes the gaps within each layer that are narrower than this.
    void set_tolerance(double tolerance) { detail::check(circum_layout_set_tolerance(handle(), tolerance)); }
    /// Whether conductors that touch become one body with a marker of its own.
    void set_nets(bool has_nets) { detail::check(circum_layout_set_nets(handle(), has_nets)); }

    /// The box with all that is in it.
    Domain extrude() const { return Domain(detail::value<circum_domain*>(circum_layout_extrude, handle())); }
};

/// A target edge length that may vary over the domain.
///
/// A function is moved into the library, which destroys it with the last object that uses it.
class Size : public detail::Owner<circum_size, circum_size_destroy> {
public:
    using Owner::Owner;

    static Size constant(double length) { return make(circum_size_constant, length); }
    /// Lengths at points or on a grid, in the format that the file's extension names.
    static Size read(const std::string& path) { return make(circum_size_read, path.c_str()); }
    /// One length for each point of the domain, or of the mesh that is refined.
    static Size at_points(View<double> lengths) {
        return make(circum_size_at_points, detail::items(lengths), lengths.data());
    }
    /// One length for each point of any mesh, which is copied. Outside it, the nearest length applies.
    static Size on_mesh_points(const Mesh& mesh, View<double> lengths);
    /// One length for each cell of any mesh. The size has no jumps, and is nowhere above that of the cell.
    static Size on_mesh_cells(const Mesh& mesh, View<double> lengths);
    static Size in_region(std::int32_t marker, double length) {
        return make(circum_size_in_region, marker, length);
    }
    static Size on_marker(std::int32_t marker, double length) {
        return make(circum_size_on_marker, marker, length);
    }
    /// length + growth * the distance from the points and constraints that have the marker.
    static Size near_marker(std::int32_t marker, double length, double growth) {
        return make(circum_size_near_marker, marker, length, growth);
    }
    /// Lengths at the nodes of a regular grid, with x varying fastest.
    static Size on_grid(View<double> origin, View<double> spacing, View<std::int64_t> counts,
                        View<double> lengths) {
        if (spacing.size() != origin.size() || counts.size() != origin.size() ||
            !detail::fills_grid(counts, detail::items(lengths))) {
            throw Error(CIRCUM_ERROR_ARGUMENT, "a size grid needs an origin, a spacing and a count for each "
                                               "axis, and one length for each node");
        }
        return make(circum_size_on_grid, static_cast<std::int32_t>(origin.size()), origin.data(),
                    spacing.data(), counts.data(), lengths.data());
    }

    /// `double function(double x, double y)`, with z as well in three dimensions.
    template <class Function>
    static Size from_function(Function function) {
        constexpr bool planar = std::is_invocable_r_v<double, Function&, double, double>;
        constexpr bool spatial = std::is_invocable_r_v<double, Function&, double, double, double>;
        static_assert(planar || spatial, "a size function takes (x, y) or (x, y, z), and returns a length");
        return from_batch([length = std::move(function)](int dimension, std::size_t count,
                                                         const double* at, double* sizes) mutable {
            if (dimension == 2 ? !planar : !spatial) {
                throw Error(CIRCUM_ERROR_CALLBACK,
                            "the size function must take " + std::to_string(dimension) + " coordinates");
            }
            for (std::size_t i = 0; i < count; ++i, at += dimension) {
                if constexpr (planar) {
                    if (dimension == 2) sizes[i] = length(at[0], at[1]);
                }
                if constexpr (spatial) {
                    if (dimension == 3) sizes[i] = length(at[0], at[1], at[2]);
                }
            }
        });
    }
    /// `void function(int dimension, std::size_t count, const double* points, double* sizes)`.
    template <class Function>
    static Size from_batch(Function function) {
        const circum_size_fn call = [](void* user, std::int32_t dimension, std::int64_t count,
                                       const double* points, double* sizes) noexcept {
            return detail::catching([&] {
                (*static_cast<Function*>(user))(dimension, static_cast<std::size_t>(count), points, sizes);
                return true;
            });
        };
        return make(circum_size_from_closure, call, new Function(std::move(function)),
                    detail::release<Function>);
    }
    /// A C callback. `user` must outlive the size, and any options that it is added to.
    static Size from_callback(circum_size_fn callback, void* user) {
        return make(circum_size_from_callback, callback, user);
    }

private:
    template <class Call, class... Arguments>
    static Size make(Call call, Arguments... arguments) {
        return Size(detail::value<circum_size*>(call, arguments...));
    }
};

/// How to mesh. option_reference() lists the names. Copies share their callbacks.
class Options : public detail::Value<circum_options, circum_options_destroy, circum_options_clone> {
public:
    using Value::Value;
    Options() : Value(detail::value<circum_options*>(circum_options_create)) {}

    Options& set(const std::string& name, double value) {
        return after(circum_options_set_number(handle(), name.c_str(), value));
    }
    Options& set(const std::string& name, const std::string& value) {
        return after(circum_options_set_text(handle(), name.c_str(), value.c_str()));
    }
    /// The smallest of all sizes applies at each point.
    Options& add_size(const Size& size) { return after(circum_options_add_size(handle(), size.handle())); }

    /// `function(const char* stage, double share)` returns nothing, or a bool: false cancels the call.
    template <class Function>
    Options& set_progress(Function function) {
        using Result = std::invoke_result_t<Function&, const char*, double>;
        static_assert(std::is_void_v<Result> || std::is_same_v<Result, bool>,
                      "a progress function returns nothing, or a bool that is true to carry on");
        const circum_progress_fn call = [](void* user, const char* stage, double share) noexcept {
            return detail::catching([&] {
                Function& report = *static_cast<Function*>(user);
                if constexpr (std::is_void_v<Result>) return report(stage, share), true;
                else return report(stage, share);
            });
        };
        return after(circum_options_set_progress(handle(), call, new Function(std::move(function)),
                                                 detail::release<Function>));
    }
    Options& clear_progress() {
        return after(circum_options_set_progress(handle(), nullptr, nullptr, nullptr));
    }

private:
    Options& after(circum_status status) {
        detail::check(status);
        return *this;
    }
};

/// The defects of a domain, and figures of how hard it is to mesh. See check(). The arrays are parallel, with
/// the most severe defects first.
class Defects : public detail::Value<circum_defects, circum_defects_destroy, circum_defects_clone> {
public:
    using Value::Value;

    int dimension() const { return detail::value<std::int32_t>(circum_defects_dimension, handle()); }
    std::size_t count() const { return detail::count(circum_defects_count, handle()); }
    std::vector<DefectKind> kinds() const {
        return detail::enumerators<DefectKind>(count(), circum_defects_copy_kinds, handle());
    }
    std::vector<Severity> severities() const {
        return detail::enumerators<Severity>(count(), circum_defects_copy_severities, handle());
    }
    /// A point of each defect.
    std::vector<double> places() const {
        return detail::array<double>(static_cast<std::size_t>(dimension()) * count(), circum_defects_copy_places,
                                     handle());
    }
    /// A length or an angle for each defect, as its kind says, and otherwise 0.
    std::vector<double> sizes() const { return detail::array<double>(count(), circum_defects_copy_sizes, handle()); }
    /// How many of the items() each defect has.
    std::vector<std::int32_t> item_counts() const {
        return detail::array<std::int32_t>(count(), circum_defects_copy_item_counts, handle());
    }
    /// Those of one defect after another, as indices into the lists that item_sources() names.
    template <class Index = std::int32_t>
    std::vector<Index> items(int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_defects_copy_items, circum_defects_copy_items_64);
        return detail::array<Index>(detail::count(circum_defects_count_items, handle()), call, handle(), index_base);
    }
    std::vector<Source> item_sources() const {
        return detail::enumerators<Source>(detail::count(circum_defects_count_items, handle()),
                                           circum_defects_copy_item_sources, handle());
    }
    /// Why the domain cannot be meshed with the options of the check; empty if it can.
    std::string refusal() const { return detail::text(circum_defects_copy_refusal, handle()); }
    /// The figures and the defects, as a few lines for people.
    std::string summary() const { return detail::text(circum_defects_copy_summary, handle()); }
    /// A figure of the check, such as "min_feature".
    double figure(const std::string& name) const {
        return detail::value<double>(circum_defects_figure, handle(), name.c_str());
    }
    std::map<std::string, double> figures() const {
        return detail::figures(*this, circum_defects_count_figures, circum_defects_copy_figure_name);
    }
    /// Where a figure has its value. The coordinates are NaN unless it is a finite least one.
    std::vector<double> figure_place(const std::string& name) const {
        return detail::array<double>(static_cast<std::size_t>(dimension()), circum_defects_copy_figure_place,
                                     handle(), name.c_str());
    }
    /// Writes the defects for a viewer. An SVG picture shows them on the domain that was checked.
    void write(const Domain& domain, const std::string& path) const {
        detail::check(circum_defects_write(handle(), domain.handle(), path.c_str()));
    }
};

/// What an edit did to a mesh. To bring a copy of the mesh's arrays up to date, give it the mesh's new counts,
/// and then write the changed() items. Calls that return indices take their type and their base.
class Changes : public detail::Value<circum_changes, circum_changes_destroy, circum_changes_clone> {
public:
    using Value::Value;

    /// For each point that the edit was given the coordinates of, its index; none for a corner of a hole
    /// that lies outside the mesh.
    template <class Index = std::int32_t>
    std::vector<Index> indices(int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_changes_copy_indices, circum_changes_copy_indices_64);
        return detail::array<Index>(detail::count(circum_changes_count_indices, handle()), call, handle(),
                                    index_base);
    }
    std::size_t changed_count(Kind kind) const {
        return detail::count(circum_changes_count_changed, handle(), detail::code(kind));
    }
    /// The items that are new, or have a new place, shape, marker or index, in rising order.
    template <class Index = std::int32_t>
    std::vector<Index> changed(Kind kind, int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_changes_copy_changed, circum_changes_copy_changed_64);
        return detail::array<Index>(changed_count(kind), call, handle(), detail::code(kind), index_base);
    }
    /// For each changed item, the index that it had before, or none if it is new.
    template <class Index = std::int32_t>
    std::vector<Index> sources(Kind kind, int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_changes_copy_sources, circum_changes_copy_sources_64);
        return detail::array<Index>(changed_count(kind), call, handle(), detail::code(kind), index_base);
    }
    std::size_t removed_count(Kind kind) const {
        return detail::count(circum_changes_count_removed, handle(), detail::code(kind));
    }
    /// The former indices of the items that are gone, in rising order. A changed item may have one now.
    template <class Index = std::int32_t>
    std::vector<Index> removed(Kind kind, int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_changes_copy_removed, circum_changes_copy_removed_64);
        return detail::array<Index>(removed_count(kind), call, handle(), detail::code(kind), index_base);
    }

    /// The coordinates of the changed points.
    std::vector<double> points() const {
        return detail::array<double>(2 * changed_count(Kind::points), circum_changes_copy_points, handle());
    }
    /// The number of attributes of each point.
    std::size_t attribute_count() const { return detail::count(circum_changes_count_attributes, handle()); }
    /// The attributes of the changed points.
    std::vector<double> attributes() const {
        return detail::array<double>(attribute_count() * changed_count(Kind::points),
                                     circum_changes_copy_attributes, handle());
    }
    /// The nodes of the changed elements.
    template <class Index = std::int32_t>
    std::vector<Index> elements(Kind kind, int index_base = 0) const {
        const auto call =
            detail::for_index<Index>(circum_changes_copy_elements, circum_changes_copy_elements_64);
        return detail::array<Index>(detail::node_count(kind) * changed_count(kind), call, handle(),
                                    detail::code(kind), index_base);
    }
    /// The markers of the changed items.
    std::vector<std::int32_t> markers(Kind kind) const {
        return detail::array<std::int32_t>(changed_count(kind), circum_changes_copy_markers, handle(),
                                           detail::code(kind));
    }
};

/// Two entries for each constraint: the cells on the left and right of a segment in the plane, or behind
/// and in front of a triangle in space, and which of their sides it is.
template <class Index = std::int32_t>
struct ConstraintCells {
    std::vector<Index> cells;
    std::vector<Index> sides;
};

/// Three cells for each place where a quadrilateral face meets two triangular ones: that of the former, and those of
/// the latter. `sides` says which side of each it is.
template <class Index = std::int32_t>
struct Contacts {
    std::vector<Index> cells;
    std::vector<Index> sides;
};

/// The circumcentre of each cell, and a dual edge with its unit direction for each edge of a planar mesh
/// or face of a solid one. The second end of a ray is none. In three dimensions, there is also a polygon of
/// dual points for each edge of the mesh; one that is unbounded ends with none.
template <class Index = std::int32_t>
struct Voronoi {
    std::vector<double> points;
    std::vector<Index> edges;
    std::vector<double> directions;
    std::vector<std::int32_t> face_sizes;
    std::vector<Index> face_nodes;
};

/// The bounds that a mesh misses, as parallel arrays. `places` holds the centroids of the cells.
template <class Index = std::int32_t>
struct Unmet {
    std::vector<Index> cells;
    std::vector<Bound> bounds;
    std::vector<Cause> causes;
    std::vector<double> places;
};

/// The worst cells by a measure, as parallel arrays with the worst first. `places` holds their centroids.
template <class Index = std::int32_t>
struct WorstCells {
    std::vector<Index> cells;
    std::vector<double> values;
    std::vector<double> places;
};

/// The bad tetrahedra, as parallel arrays: their classes, whether the input forces them, and their centroids.
template <class Index = std::int32_t>
struct BadCells {
    std::vector<Index> cells;
    std::vector<CellClass> classes;
    std::vector<bool> forced;
    std::vector<double> places;
};

/// Where some points lie: the cell of each, a weight for each node of that, and whether the point is outside.
/// If it is, the others are those of the nearest point of the mesh.
template <class Index = std::int32_t>
struct Locations {
    std::vector<Index> cells;
    std::vector<double> weights;
    std::vector<bool> outside;
};

/// For each point or segment, the index of the domain's curve that it lies on, or none. A point has one parameter
/// on that curve, and a segment one for each end; they are 0 where there is no curve.
template <class Index = std::int32_t>
struct OnCurves {
    std::vector<Index> curves;
    std::vector<double> parameters;
};

/// For each point and cell of a renumbered mesh, the index that it had before.
template <class Index = std::int32_t>
struct Renumbering {
    std::vector<Index> old_points;
    std::vector<Index> old_cells;
};

/// The triangles between two materials: their marker, and the labels on their sides. 0 is the outside.
struct Interface {
    std::int32_t marker;
    std::int32_t behind;
    std::int32_t in_front;
};

/// Each other rank with each point of a part that it has too, in an order that both have alike.
struct SharedPoints {
    std::vector<std::int32_t> ranks;
    std::vector<std::int32_t> points;
};

/// A mesh. Calls that return indices take their type and their base; "none" is index_base - 1.
class Mesh : public detail::Complex<detail::MeshCalls> {
public:
    using Complex::Complex;
    /// An empty mesh, to be filled from the caller's arrays.
    explicit Mesh(int dimension, int index_base = 0)
        : Complex(detail::value<circum_mesh*>(circum_mesh_create, dimension, index_base)) {}
    static Mesh read(const std::string& path) {
        return Mesh(detail::value<circum_mesh*>(circum_mesh_read, path.c_str()));
    }

    void add_elements(Kind kind, View<std::int32_t> nodes, View<std::int32_t> markers = {}) {
        detail::add(nodes, detail::node_count(kind), markers, circum_mesh_add_elements, handle(),
                    detail::code(kind));
    }
    template <class = void>
    void add_elements(Kind kind, View<std::int64_t> nodes, View<std::int32_t> markers = {}) {
        detail::add(nodes, detail::node_count(kind), markers, circum_mesh_add_elements_64, handle(),
                    detail::code(kind));
    }
    /// Bounds the area or volume of what the next refine() leaves in the place of each cell. Zero means none.
    void set_cell_limits(View<double> limits) {
        detail::check(circum_mesh_set_cell_limits(handle(), detail::items(limits), limits.data()));
    }
    /// Has the next refine() leave cells of at most `share` of the area or volume of each of these in its place.
    void mark_cells(View<std::int32_t> cells, double share) {
        detail::check(circum_mesh_mark_cells(handle(), detail::items(cells), cells.data(), share));
    }
    template <class = void>
    void mark_cells(View<std::int64_t> cells, double share) {
        detail::check(circum_mesh_mark_cells_64(handle(), detail::items(cells), cells.data(), share));
    }
    /// Puts the points and the cells in a new order. All that the mesh holds follows.
    template <class Index = std::int32_t>
    Renumbering<Index> renumber(Numbering numbering, int index_base = 0) {
        const auto call = detail::for_index<Index>(circum_mesh_renumber, circum_mesh_renumber_64);
        Renumbering<Index> out;
        out.old_points.resize(count(Kind::points));
        out.old_cells = detail::array<Index>(cell_count(), call, handle(), detail::code(numbering), index_base,
                                             out.old_points.data(), detail::items<Index>(out.old_points));
        return out;
    }
    /// Refines further, in place. Callbacks may read the mesh, which changes only on success.
    void refine(const Options& options = {}) { detail::run(circum_refine, handle(), options.handle()); }
    /// Improves the shapes of the cells in place, and keeps the geometry, the markers and the grading.
    /// In three dimensions, the numbers of points, cells and constraints may change.
    void improve(const Options& options = {}) { detail::run(circum_improve, handle(), options.handle()); }
    /// Refines and coarsens in place. point_map() then has the new indices of the points that stay.
    void adapt(const Options& options = {}) { detail::run(circum_adapt, handle(), options.handle()); }
    /// Merges the points of a planar mesh in place, as far as min_angle and the sizes allow.
    void simplify(const Options& options = {}) { detail::run(circum_simplify, handle(), options.handle()); }
    /// Gives the mesh the order and the basis of the options, in place. Its points and cells stay as they are.
    void elevate(const Options& options) { detail::run(circum_elevate, handle(), options.handle()); }
    /// Joins triangles into quadrilaterals, or tetrahedra into hexahedra, prisms and pyramids, in place.
    void recombine(const Options& options = {}) { detail::run(circum_recombine, handle(), options.handle()); }

    // Local edits of a planar mesh. Each restores the bounds of the options around its change; without a size,
    // it keeps the sizes that the mesh had. Points keep their indices, which count from the mesh's own base.

    /// Where the mesh has a point already, that one serves. No markers means 0.
    Changes insert_points(View<double> coordinates, View<std::int32_t> point_markers = {},
                          const Options& options = {}) {
        const std::int64_t number = detail::items(coordinates, width());
        return edit(circum_mesh_insert_points, options, number, coordinates.data(),
                    detail::markers_for(number, point_markers));
    }
    /// Inserts segments from each point to the next. They may cross other constraints.
    Changes insert_polyline(View<double> coordinates, std::int32_t marker, const Options& options = {}) {
        return edit(circum_mesh_insert_polyline, options, detail::items(coordinates, width()),
                    coordinates.data(), marker);
    }
    /// Cuts out a polygon, with all that lies in it.
    Changes insert_hole(View<double> coordinates, std::int32_t marker, const Options& options = {}) {
        return edit(circum_mesh_insert_hole, options, detail::items(coordinates, width()), coordinates.data(),
                    marker);
    }
    /// The straight runs of constraints that end at the points follow them.
    Changes move_points(View<std::int32_t> nodes, View<double> coordinates, const Options& options = {}) {
        return edit(circum_mesh_move_points, options, moves(nodes.size(), coordinates), nodes.data(),
                    coordinates.data());
    }
    template <class = void>
    Changes move_points(View<std::int64_t> nodes, View<double> coordinates, const Options& options = {}) {
        return edit(circum_mesh_move_points_64, options, moves(nodes.size(), coordinates), nodes.data(),
                    coordinates.data());
    }
    /// Where a point joins two straight runs of constraints with the same marker, one takes their place.
    Changes remove_points(View<std::int32_t> nodes, const Options& options = {}) {
        return edit(circum_mesh_remove_points, options, detail::items(nodes), nodes.data());
    }
    template <class = void>
    Changes remove_points(View<std::int64_t> nodes, const Options& options = {}) {
        return edit(circum_mesh_remove_points_64, options, detail::items(nodes), nodes.data());
    }
    /// Removes the straight run of segments from each point to the next.
    Changes remove_polyline(View<std::int32_t> nodes, const Options& options = {}) {
        return edit(circum_mesh_remove_polyline, options, detail::items(nodes), nodes.data());
    }
    template <class = void>
    Changes remove_polyline(View<std::int64_t> nodes, const Options& options = {}) {
        return edit(circum_mesh_remove_polyline_64, options, detail::items(nodes), nodes.data());
    }
    /// Fills the hole whose border passes through a point.
    Changes remove_hole(std::int64_t node, const Options& options = {}) {
        return edit(circum_mesh_remove_hole, options, node);
    }

    /// Triangles or tetrahedra, even if the cells also or only have the other kinds of that dimension.
    Kind cell_kind() const { return Kind{detail::value<std::int32_t>(circum_mesh_cell_kind, handle())}; }
    /// Of all kinds. The cells are numbered through those, in their order.
    std::size_t cell_count() const { return detail::count(circum_mesh_count_cells, handle()); }
    std::vector<double> cell_limits() const {
        return detail::array<double>(cell_count(), circum_mesh_copy_cell_limits, handle());
    }
    /// For each input point, the point that stands for it.
    template <class Index = std::int32_t>
    std::vector<Index> point_map(int index_base = 0) const {
        return indices<Index>(detail::count(circum_mesh_count_point_map, handle()), index_base,
                              circum_mesh_copy_point_map, circum_mesh_copy_point_map_64);
    }
    /// Empty unless the mesh was sampled from shapes.
    std::vector<Interface> interfaces() const {
        const std::size_t size = 3 * detail::count(circum_mesh_count_interfaces, handle());
        const auto flat = detail::array<std::int32_t>(size, circum_mesh_copy_interfaces, handle());
        std::vector<Interface> out;
        for (std::size_t at = 0; at < size; at += 3) out.push_back({flat[at], flat[at + 1], flat[at + 2]});
        return out;
    }
    std::size_t edge_count() const { return detail::count(circum_mesh_count_edges, handle()); }
    template <class Index = std::int32_t>
    std::vector<Index> edges(int index_base = 0) const {
        return indices<Index>(2 * edge_count(), index_base, circum_mesh_copy_edges,
                              circum_mesh_copy_edges_64);
    }
    std::vector<std::int32_t> edge_markers() const {
        return detail::array<std::int32_t>(edge_count(), circum_mesh_copy_edge_markers, handle());
    }
    /// The number of faces of the tetrahedra; 0 in the plane.
    std::size_t face_count() const { return detail::count(circum_mesh_count_faces, handle()); }
    /// Three corners for each face, constrained or not. Those on the boundary point outwards.
    template <class Index = std::int32_t>
    std::vector<Index> faces(int index_base = 0) const {
        return indices<Index>(3 * face_count(), index_base, circum_mesh_copy_faces,
                              circum_mesh_copy_faces_64);
    }
    std::vector<std::int32_t> face_markers() const {
        return detail::array<std::int32_t>(face_count(), circum_mesh_copy_face_markers, handle());
    }
    /// The most sides that a cell of the mesh has.
    std::size_t sides_per_cell() const {
        return static_cast<std::size_t>(detail::value<std::int32_t>(circum_mesh_sides_per_cell, handle()));
    }
    /// The cell behind each side of each cell: sides_per_cell() for each. Side i of a simplex is opposite node i.
    template <class Index = std::int32_t>
    std::vector<Index> neighbours(int index_base = 0) const {
        return indices<Index>(sides_per_cell() * cell_count(), index_base,
                              circum_mesh_copy_neighbours, circum_mesh_copy_neighbours_64);
    }
    template <class Index = std::int32_t>
    ConstraintCells<Index> constraint_cells(int index_base = 0) const {
        const auto call =
            detail::for_index<Index>(circum_mesh_copy_constraint_cells, circum_mesh_copy_constraint_cells_64);
        ConstraintCells<Index> out;
        const bool is_solid = cell_kind() == Kind::tetrahedra;
        out.cells.resize(2 * (is_solid ? count(Kind::triangles) + count(Kind::quadrilaterals) : count(Kind::segments)));
        out.sides = detail::array<Index>(out.cells.size(), call, handle(), index_base, out.cells.data());
        return out;
    }
    template <class Index = std::int32_t>
    Contacts<Index> nonconforming_contacts(int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_mesh_copy_nonconforming_contacts,
                                                   circum_mesh_copy_nonconforming_contacts_64);
        Contacts<Index> out;
        out.cells.resize(3 * detail::count(circum_mesh_count_nonconforming_contacts, handle()));
        out.sides = detail::array<Index>(out.cells.size(), call, handle(), index_base, out.cells.data());
        return out;
    }
    template <class Index = std::int32_t>
    Voronoi<Index> voronoi(int index_base = 0) const {
        const detail::Owner<circum_voronoi, circum_voronoi_destroy> owner(
            detail::value<circum_voronoi*>(circum_voronoi_create, handle()));
        const circum_voronoi* dual = owner.handle();
        const std::size_t centres = detail::count(circum_voronoi_count_points, dual);
        const std::size_t links = detail::count(circum_voronoi_count_edges, dual);
        const std::size_t polygons = detail::count(circum_voronoi_count_faces, dual);
        const std::size_t nodes = detail::count(circum_voronoi_count_face_nodes, dual);
        const auto ends = detail::for_index<Index>(circum_voronoi_copy_edges, circum_voronoi_copy_edges_64);
        const auto rings =
            detail::for_index<Index>(circum_voronoi_copy_face_nodes, circum_voronoi_copy_face_nodes_64);
        return {detail::array<double>(width() * centres, circum_voronoi_copy_points, dual),
                detail::array<Index>(2 * links, ends, dual, index_base),
                detail::array<double>(width() * links, circum_voronoi_copy_directions, dual),
                detail::array<std::int32_t>(polygons, circum_voronoi_copy_face_sizes, dual),
                detail::array<Index>(nodes, rings, dual, index_base)};
    }

    /// The degree of the elements. Whatever it is, points() and elements() are the corners alone.
    int order() const { return detail::value<std::int32_t>(circum_mesh_order, handle()); }
    Basis basis() const { return Basis{detail::value<std::int32_t>(circum_mesh_basis, handle())}; }
    std::size_t node_count() const { return detail::count(circum_mesh_count_nodes, handle()); }
    /// The coordinates of all nodes. The first ones are the points.
    std::vector<double> nodes() const {
        return detail::array<double>(width() * node_count(), circum_mesh_copy_nodes, handle());
    }
    /// One for each node; they are all 1 unless the basis is Basis::bezier.
    std::vector<double> weights() const {
        return detail::array<double>(node_count(), circum_mesh_copy_weights, handle());
    }
    std::size_t nodes_per_element(Kind kind) const {
        return static_cast<std::size_t>(
            detail::value<std::int32_t>(circum_mesh_nodes_per_element, handle(), detail::code(kind)));
    }
    /// All the nodes of each element in Gmsh's order, which starts with its corners.
    template <class Index = std::int32_t>
    std::vector<Index> element_nodes(Kind kind, int index_base = 0) const {
        const auto call =
            detail::for_index<Index>(circum_mesh_copy_element_nodes, circum_mesh_copy_element_nodes_64);
        return detail::array<Index>(nodes_per_element(kind) * count(kind), call, handle(), detail::code(kind),
                                    index_base);
    }
    /// For each node of an element, its barycentric coordinates times the order: one for each corner.
    std::vector<std::int32_t> reference_nodes(Kind kind) const {
        return detail::array<std::int32_t>(nodes_per_element(kind) * detail::node_count(kind),
                                           circum_mesh_copy_reference_nodes, handle(), detail::code(kind));
    }
    /// For each cell, a lower bound on its least Jacobian over its greatest. A positive one proves it valid.
    /// A cell that is no simplex has the least scaled Jacobian of its corners.
    std::vector<double> scaled_jacobians() const {
        return detail::array<double>(cell_count(), circum_mesh_copy_scaled_jacobians, handle());
    }
    /// Where curves meet, a point is on the first of them.
    template <class Index = std::int32_t>
    OnCurves<Index> point_curves(int index_base = 0) const {
        const std::size_t size = count(Kind::points);
        return {indices<Index>(size, index_base, circum_mesh_copy_point_curves, circum_mesh_copy_point_curves_64),
                detail::array<double>(size, circum_mesh_copy_point_parameters, handle())};
    }
    template <class Index = std::int32_t>
    OnCurves<Index> segment_curves(int index_base = 0) const {
        const std::size_t size = count(Kind::segments);
        return {indices<Index>(size, index_base, circum_mesh_copy_segment_curves,
                               circum_mesh_copy_segment_curves_64),
                detail::array<double>(2 * size, circum_mesh_copy_segment_parameters, handle())};
    }

    /// Finds points, which may come in any order.
    template <class Index = std::int32_t>
    Locations<Index> locate(View<double> coordinates, int index_base = 0) const {
        const auto call = detail::for_index<Index>(circum_mesh_locate, circum_mesh_locate_64);
        const std::int64_t number = detail::items(coordinates, width());
        std::vector<std::int32_t> outside(static_cast<std::size_t>(number));
        Locations<Index> out;
        out.cells.resize(outside.size());
        out.weights = detail::array<double>((width() + 1) * outside.size(), call, handle(), number,
                                            coordinates.data(), index_base, out.cells.data(), outside.data(),
                                            number);
        out.outside.assign(outside.begin(), outside.end());
        return out;
    }
    /// Carries a field, with so many interleaved components for each point or cell, to another mesh.
    std::vector<double> transfer(const Mesh& target, Transfer method, int components,
                                 View<double> values) const {
        const auto each = static_cast<std::size_t>(std::max(components, 1));
        const std::int64_t number = detail::items(values, each);
        const std::size_t size = method == Transfer::points ? target.count(Kind::points) : target.cell_count();
        return detail::array<double>(each * size, circum_mesh_transfer, handle(), target.handle(),
                                     detail::code(method), number, components, values.data());
    }

    /// Throws at the first fault, such as an inverted cell.
    void validate() const { detail::check(circum_mesh_validate(handle())); }
    /// False if a budget or the limit of precision stopped the work. The mesh is valid either way.
    bool is_complete() const { return detail::value<std::int32_t>(circum_mesh_is_complete, handle()) != 0; }
    std::vector<double> measure(Measure what) const {
        return detail::array<double>(cell_count(), circum_mesh_copy_measure, handle(), detail::code(what));
    }
    /// The number of cells in each bin between rising edges. The outer bins also take what lies beyond.
    std::vector<std::int64_t> histogram(Measure what, View<double> bin_edges) const {
        return detail::array<std::int64_t>(std::max<std::size_t>(bin_edges.size(), 1) - 1,
                                           circum_mesh_copy_histogram, handle(), detail::code(what),
                                           detail::items(bin_edges), bin_edges.data());
    }
    /// At most `number` cells: the highest for max_angle and radius_edge, and otherwise the lowest.
    template <class Index = std::int32_t>
    WorstCells<Index> worst_cells(Measure what, std::size_t number, int index_base = 0) const {
        const std::size_t size = std::min<std::size_t>(number, cell_count());
        const auto wanted = static_cast<std::int64_t>(size);
        const std::int32_t by = detail::code(what);
        const auto call =
            detail::for_index<Index>(circum_mesh_copy_worst_cells, circum_mesh_copy_worst_cells_64);
        return {detail::array<Index>(size, call, handle(), by, wanted, index_base),
                detail::array<double>(size, circum_mesh_copy_worst_values, handle(), by, wanted),
                detail::array<double>(width() * size, circum_mesh_copy_worst_places, handle(), by, wanted)};
    }
    /// The tetrahedra with a dihedral angle under 10 or over 165 degrees, or a shape under 0.1.
    template <class Index = std::int32_t>
    BadCells<Index> bad_cells(int index_base = 0) const {
        const std::size_t size = detail::count(circum_mesh_count_bad_cells, handle());
        const auto forced = detail::array<std::int32_t>(size, circum_mesh_copy_bad_forced, handle());
        return {indices<Index>(size, index_base, circum_mesh_copy_bad_cells, circum_mesh_copy_bad_cells_64),
                detail::enumerators<CellClass>(size, circum_mesh_copy_bad_classes, handle()),
                std::vector<bool>(forced.begin(), forced.end()),
                detail::array<double>(3 * size, circum_mesh_copy_bad_places, handle())};
    }
    /// The report, as a few lines for people.
    std::string summary() const { return detail::text(circum_mesh_copy_summary, handle()); }
    /// A figure of the report, such as "min_angle".
    double figure(const std::string& name) const {
        return detail::value<double>(circum_mesh_figure, handle(), name.c_str());
    }
    std::map<std::string, double> figures() const {
        return detail::figures(*this, circum_mesh_count_figures, circum_mesh_copy_figure_name);
    }
    template <class Index = std::int32_t>
    Unmet<Index> unmet(int index_base = 0) const {
        const std::size_t size = detail::count(circum_mesh_count_unmet, handle());
        return {indices<Index>(size, index_base, circum_mesh_copy_unmet_cells, circum_mesh_copy_unmet_cells_64),
                detail::enumerators<Bound>(size, circum_mesh_copy_unmet_bounds, handle()),
                detail::enumerators<Cause>(size, circum_mesh_copy_unmet_causes, handle()),
                detail::array<double>(width() * size, circum_mesh_copy_unmet_places, handle())};
    }

    /// The rank whose part this is. A mesh that no Group of several ranks made is the only part of itself.
    int rank() const { return detail::value<std::int32_t>(circum_mesh_rank, handle()); }
    std::size_t rank_count() const { return detail::count(circum_mesh_count_ranks, handle()); }
    /// The number of items of a kind in the whole mesh.
    std::int64_t global_count(Kind kind) const {
        return detail::value<std::int64_t>(circum_mesh_count_global, handle(), detail::code(kind));
    }
    /// The number of items of a kind that this part owns. They come first.
    std::size_t owned_count(Kind kind) const {
        return detail::count(circum_mesh_count_owned, handle(), detail::code(kind));
    }
    std::vector<std::int64_t> global_numbers(Kind kind, int index_base = 0) const {
        return detail::array<std::int64_t>(count(kind), circum_mesh_copy_global_numbers, handle(),
                                           detail::code(kind), index_base);
    }
    std::vector<std::int32_t> owners(Kind kind) const {
        return detail::array<std::int32_t>(count(kind), circum_mesh_copy_owners, handle(), detail::code(kind));
    }
    SharedPoints shared_points(int index_base = 0) const {
        SharedPoints out;
        out.ranks.resize(detail::count(circum_mesh_count_shared_points, handle()));
        out.points = detail::array<std::int32_t>(out.ranks.size(), circum_mesh_copy_shared_points, handle(),
                                                 index_base, out.ranks.data());
        return out;
    }

    /// Writes an SVG picture. A field has one value for each point or cell.
    void draw(const std::string& path, Colouring colouring = Colouring::region, View<double> field = {}) const {
        detail::run(circum_mesh_draw, handle(), path.c_str(), detail::code(colouring), detail::items(field),
                    field.data());
    }
    /// The same in three dimensions, with a chosen view.
    void draw(const std::string& path, const Camera& camera, Colouring colouring = Colouring::region,
              View<double> field = {}) const {
        detail::draw(camera, circum_mesh_draw_view, handle(), path.c_str(), detail::code(colouring),
                     detail::items(field), field.data());
    }

private:
    template <class Index, class Narrow, class Wide>
    std::vector<Index> indices(std::size_t size, int index_base, Narrow narrow, Wide wide) const {
        return detail::array<Index>(size, detail::for_index<Index>(narrow, wide), handle(), index_base);
    }
    template <class Call, class... Arguments>
    Changes edit(Call call, const Options& options, Arguments... arguments) {
        circum_changes* changes = nullptr;
        detail::run(call, handle(), arguments..., options.handle(), &changes);
        return Changes(changes);
    }
    /// The C ABI cannot see the lengths of the arrays.
    std::int64_t moves(std::size_t number, View<double> coordinates) const {
        const std::int64_t places = detail::items(coordinates, width());
        if (static_cast<std::size_t>(places) != number) {
            throw Error(CIRCUM_ERROR_ARGUMENT, "there are " + std::to_string(places) + " places for " +
                                                   std::to_string(number) + " points; give one for each");
        }
        return places;
    }
};

inline Size Size::on_mesh_points(const Mesh& mesh, View<double> lengths) {
    return make(circum_size_on_mesh_points, mesh.handle(), detail::items(lengths), lengths.data());
}

inline Size Size::on_mesh_cells(const Mesh& mesh, View<double> lengths) {
    return make(circum_size_on_mesh_cells, mesh.handle(), detail::items(lengths), lengths.data());
}

/// The defects of a domain, and how hard it is to mesh. Having defects does not throw.
inline Defects check(const Domain& domain, const Options& options = {}) {
    circum_defects* defects = nullptr;
    detail::run(circum_domain_check, domain.handle(), options.handle(), &defects);
    return Defects(defects);
}

/// The (constrained) Delaunay triangulation, with no refinement.
inline Mesh triangulate(const Domain& domain, const Options& options = {}) {
    circum_mesh* mesh = nullptr;
    detail::run(circum_triangulate, domain.handle(), options.handle(), &mesh);
    return Mesh(mesh);
}

/// A quality mesh of triangles or tetrahedra that conforms to the domain. An incomplete one does not throw:
/// see Mesh::is_complete.
inline Mesh generate(const Domain& domain, const Options& options = {}) {
    circum_mesh* mesh = nullptr;
    detail::run(circum_generate, domain.handle(), options.handle(), &mesh);
    return Mesh(mesh);
}

/// A new sampling of the domain's surfaces or shapes: triangles in space, with no tetrahedra.
inline Mesh approximate_surface(const Domain& domain, const Options& options = {}) {
    circum_mesh* mesh = nullptr;
    detail::run(circum_approximate_surface, domain.handle(), options.handle(), &mesh);
    return Mesh(mesh);
}

/// The same, filled with tetrahedra that conform at the interfaces of the materials.
inline Mesh approximate_volume(const Domain& domain, const Options& options = {}) {
    circum_mesh* mesh = nullptr;
    detail::run(circum_approximate_volume, domain.handle(), options.handle(), &mesh);
    return Mesh(mesh);
}

/// One of several processes or threads that make a mesh together; circum_mpi.hpp makes one for MPI. The calls are
/// collective, and an error on one rank is thrown on all.
class Group : public detail::Owner<circum_group, circum_group_destroy> {
public:
    using Owner::Owner;
    /// `partition` may be null. `user` is passed to both functions, and must last as long as the group.
    Group(int rank, int rank_count, circum_exchange_fn exchange, circum_partition_fn partition, void* user)
        : Owner(detail::value<circum_group*>(circum_group_create, rank, rank_count, exchange, partition, user,
                                             nullptr)) {}

    /// This rank's part of a quality mesh. Every rank gives the same domain and options.
    Mesh generate(const Domain& domain, const Options& options = {}) const {
        circum_mesh* mesh = nullptr;
        detail::run(circum_group_generate, handle(), domain.handle(), options.handle(), &mesh);
        return Mesh(mesh);
    }
    /// Writes the parts of a mesh as one .pvtu file and, beside it, a .vtu file for each rank.
    void write(const Mesh& part, const std::string& path) const {
        detail::check(circum_group_write(handle(), part.handle(), path.c_str()));
    }
};

/// The version of the library that is linked.
inline std::string version() { return circum_version(); }

inline std::string name(Bound bound) { return detail::text(circum_bound_copy_name, detail::code(bound)); }
inline std::string name(Cause cause) { return detail::text(circum_cause_copy_name, detail::code(cause)); }
inline std::string name(CellClass sort) { return detail::text(circum_class_copy_name, detail::code(sort)); }
inline std::string name(DefectKind kind) { return detail::text(circum_defect_copy_name, detail::code(kind)); }
inline std::string name(Severity severity) {
    return detail::text(circum_severity_copy_name, detail::code(severity));
}
inline std::string name(Source source) { return detail::text(circum_source_copy_name, detail::code(source)); }

/// Whether the cause lies in the input itself, which leaves a mesh complete.
inline bool is_forced(Cause cause) {
    return detail::value<std::int32_t>(circum_cause_is_forced, detail::code(cause)) != 0;
}

struct OptionInfo {
    std::string name;
    std::string help;
    /// Empty if the option is off until it is set.
    std::string default_value;
    /// The values that the option takes, in words.
    std::string range;
    /// Empty if the option takes a number.
    std::vector<std::string> choices;
    /// Whether the option is 0 or 1.
    bool is_switch;
};

/// Every option.
inline std::vector<OptionInfo> option_reference() {
    std::vector<OptionInfo> out;
    for (std::int64_t at = 0, end = detail::value<std::int64_t>(circum_reference_count); at < end; ++at) {
        const auto field = [at](int which) { return detail::text(circum_reference_copy_text, at, which); };
        std::istringstream words(field(CIRCUM_REFERENCE_CHOICES));
        out.push_back({field(CIRCUM_REFERENCE_NAME), field(CIRCUM_REFERENCE_HELP),
                       field(CIRCUM_REFERENCE_DEFAULT), field(CIRCUM_REFERENCE_RANGE),
                       std::vector<std::string>(std::istream_iterator<std::string>(words), {}),
                       detail::value<std::int32_t>(circum_reference_is_switch, at) != 0});
    }
    return out;
}

/// The names of the formats that a mesh can be written in.
inline std::vector<std::string> formats() {
    std::vector<std::string> out;
    for (std::int64_t at = 0, end = detail::value<std::int64_t>(circum_format_count); at < end; ++at) {
        out.push_back(detail::text(circum_format_copy_name, at));
    }
    return out;
}

/// Throws if writing a mesh there would be refused, and returns the name of the format.
inline std::string check_output(const std::string& path, const std::string& format = {}) {
    return detail::text(circum_format_check_output, path.c_str(), format.c_str());
}

/// Throws if that format cannot hold elements of an order.
inline void check_output_order(const std::string& path, int order, const std::string& format = {}) {
    detail::check(circum_format_check_output_order(path.c_str(), format.c_str(), order));
}

}  // namespace circum

#endif  // CIRCUM_HPP
