# Each goal installs what it needs and lacks, and says so first.
#
#   make demo      build, mesh a gear wheel from the C++ solver, solve, and draw the result
#   make test      run every test
#   make test-solvers  build and run the examples for PETSc and deal.II, whose packages are large
#   make packages  make a .tar.gz and, on Debian, a .deb in build/packages
#   make test-packages  compile Circum through CMake, cargo package, cargo install and offline, which is slow
#   make lint      check formatting, lints and the API documentation
#   make audit     run the tests of threads with every access of a block checked against the others'
#   make fuzz      run the tests on nudged lattices with many seeds, which takes an hour or more
#   make bench     run the first five of these:
#     make bench-criterion  the Criterion benchmarks
#     make bench-peers      compare with Triangle, TetGen, CGAL, Gmsh and spade
#     make bench-growth     time each kind of input at two sizes, ten times apart
#     make bench-threads    compare one thread with several
#     make bench-cancel     time how long each job takes to stop, on a million cells
#   make bench-methods  time each method for a hundred thousand and a million cells
#     make bench-layouts    mesh layouts of 1,000 and 10,000 shapes
#     make bench-mpi        mesh 10 million cells on 1, 2 and 4 ranks
#     make bench-scale      mesh up to 100 million tetrahedra, which is slow
#   make bindings  regenerate circum.h, circum.f90's interfaces and the table of options; list what is new
#   make clean     remove all that was built
#
# BENCH_FLAGS goes to the comparisons, as in: make bench-peers BENCH_FLAGS="--scale 0.01 --only spade"
# CIRCUM_PREFIX names an installed Circum for test-solvers, which otherwise builds one.

CARGO_TARGET_DIR ?= target
DEMO ?= build/demo
SOLVERS ?= build/solvers
CIRCUM_PREFIX ?=
PACKAGES ?= build/packages
CMAKE_FLAGS ?=
BENCH_FLAGS ?=
VENV := $(CARGO_TARGET_DIR)/venv
PEERS := $(CARGO_TARGET_DIR)/peers

# rustup puts cargo here, but a shell that was already open does not know yet.
export PATH := $(PATH):$(or $(CARGO_HOME),$(HOME)/.cargo)/bin
export CARGO_TARGET_DIR
CARGO := env -u MAKEFLAGS -u MFLAGS cargo
FUZZ := RUST_TEST_NOCAPTURE=1 $(CARGO) test --locked --profile fuzz

.PHONY: demo test test-cargo test-interop test-solvers lint audit fuzz bindings clean venv
.PHONY: bench bench-criterion bench-peers bench-growth bench-threads bench-cancel bench-layouts bench-methods bench-scale release peers-venv peers
.PHONY: packages test-packages bench-mpi
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory

# $(call install-circum,FOLDER) builds Circum, and installs it in FOLDER/installed.
define install-circum
@scripts/need cargo cc c++ cmake
cmake -S . -B "$(1)/circum" -DCIRCUM_CARGO_TARGET_DIR:PATH="$(CARGO_TARGET_DIR)" $(CMAKE_FLAGS)
cmake --build "$(1)/circum"
cmake --install "$(1)/circum" --prefix "$(1)/installed"
endef

demo:
	$(call install-circum,$(DEMO))
	cmake -S examples_c -B "$(DEMO)/examples" -DCMAKE_BUILD_TYPE=Release \
	  -DCMAKE_PREFIX_PATH="$$(cd "$(DEMO)/installed" && pwd)"
	cmake --build "$(DEMO)/examples" --target poisson_cpp
	"$(DEMO)/examples/poisson_cpp" "$(DEMO)/gear.svg"

packages:
	@scripts/need cargo cc cmake dpkg-dev
	cmake -S . -B "$(PACKAGES)" -DCIRCUM_CARGO_TARGET_DIR:PATH="$(CARGO_TARGET_DIR)" $(CMAKE_FLAGS)
	cmake --build "$(PACKAGES)" --target package

CARGO_TEST_TOOLS := cargo cc c++ gfortran cmake pkg-config valgrind git locales dpkg-dev mpi metis

test-packages:
	@scripts/need $(CARGO_TEST_TOOLS)
	CIRCUM_COMPILE=1 $(CARGO) test --locked --test package -- --include-ignored --test-threads=1

# The tests in Python use one core, so they run beside the others, and print afterwards.
test:
	@scripts/need $(CARGO_TEST_TOOLS) gmsh-libraries venv
	$(CARGO) test --locked --no-run
	@$(MAKE) test-interop > "$(CARGO_TARGET_DIR)/interop.log" 2>&1 & python=$$!; \
	  $(MAKE) test-cargo; status=$$?; \
	  wait $$python || status=1; cat "$(CARGO_TARGET_DIR)/interop.log"; exit $$status

test-cargo:
	@scripts/need $(CARGO_TEST_TOOLS)
	$(CARGO) test --locked --no-fail-fast

# `cargo test` builds the command with the tests' features, so nothing is compiled a second time.
test-interop: venv
	@scripts/need cargo cc c++ gfortran valgrind locales gmsh-libraries
	$(CARGO) test --locked --no-run --quiet
	CIRCUM="$$(cd "$(CARGO_TARGET_DIR)" && pwd)/debug/circum" \
	  "$(VENV)/bin/python" -B -m pytest -q -p no:cacheprovider tests/interop

test-solvers:
	@scripts/need cc c++ cmake pkg-config mpi metis petsc deal.ii
	$(if $(CIRCUM_PREFIX),,$(call install-circum,$(SOLVERS)))
	cmake -S tests/solvers -B "$(SOLVERS)/tests" -DCMAKE_BUILD_TYPE=Release -UCircum_DIR \
	  -DCMAKE_PREFIX_PATH="$$(cd "$(or $(CIRCUM_PREFIX),$(SOLVERS)/installed)" && pwd)"
	cmake --build "$(SOLVERS)/tests"
	ctest --test-dir "$(SOLVERS)/tests" --output-on-failure

lint: venv
	@scripts/need cargo cc rustfmt clippy git
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --no-deps
	"$(VENV)/bin/ruff" check --no-cache
	"$(VENV)/bin/ruff" format --no-cache --check
	git ls-files -z -co --exclude-standard '*.py' ':!tests' | \
	  xargs -0 -r "$(VENV)/bin/mypy" --strict --cache-dir=/dev/null

audit:
	@scripts/need cargo cc
	RUSTFLAGS="--cfg audit_blocks" CARGO_TARGET_DIR="$(CARGO_TARGET_DIR)/audit" \
	  $(CARGO) test --locked --test planar --test solid threads

# Each prints its seeds as it goes, so the last one in the log is that of a hang or a crash.
fuzz:
	@scripts/need cargo cc
	CIRCUM_FUZZ=0..1000000 $(FUZZ) --test planar nudged_lattices_give_valid_meshes
	CIRCUM_FUZZ=0..3000 $(FUZZ) --test planar fuzz::messy
	CIRCUM_FUZZ=0..50000 $(FUZZ) --test planar edit_lattices::nudged
	CIRCUM_FUZZ=0..100000 $(FUZZ) --test solid nudged_lattices_give_valid_meshes
	CIRCUM_FUZZ=0..5000 $(FUZZ) --test solid nudged_lattices_give_valid_samplings
	CIRCUM_FUZZ=0..1500 $(FUZZ) --test solid -- voronoi::random voronoi::nudged
	CIRCUM_FUZZ=0..100000 $(FUZZ) --test planar nudged_lattices_are_checked
	CIRCUM_FUZZ=0..10000 $(FUZZ) --test solid nudged_lattices_are_checked
	CIRCUM_FUZZ=0..3000 $(FUZZ) --test planar random_curves_give_valid_meshes
	CIRCUM_FUZZ=0..2000 $(FUZZ) --test planar -- --test-threads=1 curve_fuzz
	CIRCUM_FUZZ=0..500 $(FUZZ) --test solid random_patches_give_their_surface
	CIRCUM_FUZZ=0..5000 $(FUZZ) --test solid random_layouts_have_their_volumes
	CIRCUM_FUZZ=0..2000 $(FUZZ) --test planar -- --test-threads=1 methods::
	CIRCUM_FUZZ=0..300 $(FUZZ) --test solid heaps_of_parts_give_nonobtuse_manifolds
	CIRCUM_FUZZ=0..20000 $(FUZZ) --test planar repair::random
	CIRCUM_FUZZ=0..3000 $(FUZZ) --test solid repair::unions
	CIRCUM_FUZZ=0..3000 $(FUZZ) --test planar nudged_lattices_give_valid_parts
	CIRCUM_FUZZ=0..500 $(FUZZ) --test solid nudged_lattices_give_valid_parts
	CIRCUM_FUZZ=0..20000 $(FUZZ) --test planar nudged_lattices_are_recombined
	CIRCUM_FUZZ=0..10000 $(FUZZ) --test solid nudged_lattices_are_recombined

bench: bench-criterion bench-peers bench-growth bench-threads bench-cancel

bench-criterion:
	@scripts/need cargo cc
	$(CARGO) bench --locked --bench planar --bench solid --bench sampling --bench fields --bench adaptation --bench curves

bench-cancel:
	@scripts/need cargo cc
	$(CARGO) bench --locked --bench cancel

bench-layouts:
	@scripts/need cargo cc
	$(CARGO) bench --locked --bench layouts

bench-methods:
	@scripts/need cargo cc
	$(CARGO) bench --locked --bench methods

bench-mpi: release
	@scripts/need mpi metis
	benches/parts.sh "$(CARGO_TARGET_DIR)/release"

bench-peers: peers
bench-peers bench-growth bench-threads bench-scale: bench-%: release peers-venv
	"$(PEERS)/venv/bin/python" -B -m benches.compare $* $(BENCH_FLAGS)

release:
	@scripts/need cargo cc
	$(CARGO) build --locked --release --lib

# CGAL takes a minute or two to compile, so its driver is built only when its source is newer.
peers:
	@scripts/need cargo cc c++ cgal gmsh-libraries
	$(CARGO) build --locked --release --manifest-path benches/compare/spade/Cargo.toml --target-dir "$(PEERS)"
	@[ -f "$(PEERS)/cgal.so" ] && [ ! benches/compare/cgal.cpp -nt "$(PEERS)/cgal.so" ] || { \
	  echo "Compiling the CGAL driver in $(PEERS)." && \
	  c++ -std=c++17 -O3 -DNDEBUG -Wall -Wextra -Werror -shared -fPIC -fno-semantic-interposition \
	    benches/compare/cgal.cpp -o "$(PEERS)/cgal.so" -lmpfr -lgmp; }

bindings:
	@scripts/need cargo cc
	CIRCUM_BLESS=1 $(CARGO) test --test abi header_is_current
	CIRCUM_BLESS=1 $(CARGO) test --test abi -- fortran_interfaces_are_current table_of_options
	CIRCUM_BLESS=1 $(CARGO) test --test abi compatibility

# $(call install,WHAT,FOLDER,REQUIREMENTS) makes a virtual environment, unless it is up to date.
install = cat $(3) | cmp -s - "$(2)/installed" || { \
  scripts/need venv && \
  echo "Installing $(1) in $(2)." && \
  python3 -m venv --clear "$(2)" && \
  "$(2)/bin/python" -m pip install -q --disable-pip-version-check $(3:%=-r %) && \
  cat $(3) > "$(2)/installed"; }

venv:
	@$(call install,the Python test tools,$(VENV),tests/interop/requirements.txt scripts/requirements.txt)

peers-venv:
	@$(call install,NumPy and the other meshers,$(PEERS)/venv,benches/compare/requirements.txt)

clean:
	rm -rf build target
