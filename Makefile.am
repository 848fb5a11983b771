ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_DEFAULT_SOURCE -I$(srcdir)/include -I$(srcdir)/src \
  $(GSL_CFLAGS) $(YAML_CFLAGS) $(MUPARSER_CFLAGS) $(JANSSON_CFLAGS) $(QHULL_CFLAGS) \
  $(LAPACKE_CFLAGS) $(EXPAT_CFLAGS) $(COMPRESSION_CFLAGS) $(MPI_CFLAGS) $(SCOTCH_CFLAGS)
AM_CFLAGS = -std=c11 -ffp-contract=fast -fno-math-errno -fvisibility=hidden \
  $(OPENMP_CFLAGS) $(WARNING_CFLAGS)

# Each folder lists its own files. Those in kernel_sources are compiled once per vector width,
# and those in avx2_sources for AVX2 alone.
library_sources =
kernel_sources =
avx2_sources =
molrad_SOURCES =
EXTRA_DIST =
include spectral/Makefile.inc
include spectral/gas/Makefile.inc
include spectral/gas/grouped_k/Makefile.inc
include spectral/gas/narrow_band/Makefile.inc
include spectral/gas/slw/Makefile.inc
include spectral/particles/Makefile.inc
include src/api/Makefile.inc
include src/base/Makefile.inc
include src/cli/Makefile.inc
include src/energy/Makefile.inc
include src/field/Makefile.inc
include src/io/case/Makefile.inc
include src/io/meshes/Makefile.inc
include src/io/openfoam/Makefile.inc
include src/io/report/Makefile.inc
include src/io/results/Makefile.inc
include src/io/tables/Makefile.inc
include src/linalg/Makefile.inc
include src/mesh/Makefile.inc
include src/post/Makefile.inc
include src/problem/Makefile.inc
include src/rte/Makefile.inc
include src/rte/adjoint/Makefile.inc
include src/rte/cvfem/Makefile.inc
include src/rte/dtm/Makefile.inc
include src/rte/ordinates/Makefile.inc
include src/rte/ordinates/grid/Makefile.inc
include src/rte/ordinates/mesh/Makefile.inc
include src/rte/ordinates/mesh/pipeline/Makefile.inc
include src/rte/ordinates/mesh/single/Makefile.inc
include src/rte/quadrature/Makefile.inc
include src/rte/rays/Makefile.inc
include src/rte/workers/Makefile.inc
include src/run/Makefile.inc

include_HEADERS = include/molrad.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = molrad.pc

# The library is libinternal with only molrad_* exported; the unit tests link the inside.
lib_LTLIBRARIES = libmolrad.la
libmolrad_la_SOURCES =
libmolrad_la_LIBADD = libinternal.la
libmolrad_la_LDFLAGS = -version-info 1:0:1 -no-undefined

noinst_LTLIBRARIES = libinternal.la libscalar.la
libinternal_la_LIBADD = libscalar.la \
  $(SUNDIALS_LIBS) $(GSL_LIBS) $(YAML_LIBS) $(MUPARSER_LIBS) $(JANSSON_LIBS) $(QHULL_LIBS) \
  $(LAPACKE_LIBS) $(EXPAT_LIBS) $(COMPRESSION_LIBS) $(MPI_LIBS) $(SCOTCH_LIBS)
libinternal_la_SOURCES = $(library_sources)

libscalar_la_SOURCES = $(kernel_sources)
libscalar_la_CFLAGS = $(AM_CFLAGS) -DLANES=1
if X86_VECTORS
noinst_LTLIBRARIES += libavx2.la libavx512.la
libinternal_la_LIBADD += libavx2.la libavx512.la
libavx2_la_SOURCES = $(kernel_sources) $(avx2_sources)
libavx2_la_CFLAGS = $(AM_CFLAGS) -DLANES=4 $(AVX2_CFLAGS)
libavx512_la_SOURCES = $(kernel_sources)
libavx512_la_CFLAGS = $(AM_CFLAGS) -DLANES=8 $(AVX512_CFLAGS)
endif

bin_PROGRAMS = molrad
molrad_LDADD = libmolrad.la $(MPI_LIBS)

# Compiled modules suit only one compiler, so the sources are installed beside them.
fortran_sources = bindings/fortran/molrad_c.f90 bindings/fortran/molrad.f90
fortrandir = $(pkgincludedir)
dist_fortran_DATA = $(fortran_sources)
AM_FCFLAGS = $(WARNING_FCFLAGS)
if HAVE_FORTRAN
lib_LTLIBRARIES += libmolrad-fortran.la
fortran_DATA = molrad.mod molrad_c.mod
pkgconfig_DATA += molrad-fortran.pc
endif
libmolrad_fortran_la_SOURCES = $(fortran_sources)
libmolrad_fortran_la_LIBADD = libmolrad.la
libmolrad_fortran_la_LDFLAGS = -version-info 0:0:0 -no-undefined
molrad_c.mod bindings/fortran/molrad.lo: bindings/fortran/molrad_c.lo
molrad.mod tests/library/fortran_host.$(OBJEXT): bindings/fortran/molrad.lo

python_sources = bindings/python/molrad/__init__.py bindings/python/molrad/_case.py \
  bindings/python/molrad/_flame.py bindings/python/molrad/_gas.py \
  bindings/python/molrad/_handle.py \
  bindings/python/molrad/_library.py bindings/python/molrad/_progress.py \
  bindings/python/molrad/_result.py bindings/python/molrad/_solver.py bindings/python/molrad/py.typed
if HAVE_PYTHON
packagedir = $(pythondir)/molrad
package_DATA = $(python_sources)
install-data-hook:
	echo '$(libdir)/libmolrad.so.0' >'$(DESTDIR)$(packagedir)/library-path'
endif

dist_man_MANS = doc/molrad.1

# Files go by their endings, so that meshes, results and caches beside them stay out.
nobase_dist_pkgdata_DATA = $(srcdir)/cases/*.yaml $(srcdir)/cases/*/*.yaml \
  $(srcdir)/cases/combustor/*.csv $(srcdir)/cases/walls/*.csv \
  cases/particles/ash.yml cases/particles/deposit.csv \
  $(srcdir)/cases/meshes/*.geo cases/meshes/nozzle.msh \
  cases/coupling/cube.f90 cases/coupling/duct.c $(srcdir)/cases/coupling/*.py
nobase_dist_doc_DATA = README.md NEWS.md COPYING $(srcdir)/doc/*.md $(srcdir)/doc/*.svg

# The manual links to ../cases and ../include.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(docdir)'
	rm -f '$(DESTDIR)$(docdir)/cases' '$(DESTDIR)$(docdir)/include'
	$(LN_S) '$(pkgdatadir)/cases' '$(DESTDIR)$(docdir)/cases'
	$(LN_S) '$(includedir)' '$(DESTDIR)$(docdir)/include'

# molrad's own folders go too, unless a user has put files there.
uninstall-hook:
	rm -f '$(DESTDIR)$(docdir)/cases' '$(DESTDIR)$(docdir)/include'
if HAVE_PYTHON
	rm -rf '$(DESTDIR)$(packagedir)/library-path' '$(DESTDIR)$(packagedir)/__pycache__'
	rmdir '$(DESTDIR)$(packagedir)' 2>/dev/null || :
endif
	find '$(DESTDIR)$(pkgdatadir)' '$(DESTDIR)$(pkgincludedir)' '$(DESTDIR)$(docdir)' \
	  -depth -type d -exec rmdir {} ';' 2>/dev/null || :

check_PROGRAMS = duct
duct_SOURCES = cases/coupling/duct.c
duct_LDADD = libmolrad.la

if HAVE_FORTRAN
check_PROGRAMS += fortran-host
endif
fortran_host_SOURCES = tests/library/fortran_host.f90
fortran_host_LDADD = libmolrad-fortran.la libmolrad.la

if HAVE_MPI
check_PROGRAMS += mpi-host
endif
mpi_host_SOURCES = tests/command/mpi_host.c
mpi_host_LDADD = libmolrad.la $(MPI_LIBS)

# Its own copy of the arenas lets each of their allocations fail.
check_PROGRAMS += fault-host
fault_host_SOURCES = src/base/arena.c tests/faults/allocator.c tests/faults/allocator.h \
  tests/faults/disk.c tests/faults/host.c tests/faults/host.h tests/faults/jobs.c \
  tests/faults/locales.c tests/faults/memory.c tests/faults/threads.c
fault_host_CPPFLAGS = $(AM_CPPFLAGS) -DFAULT_HOST
fault_host_LDFLAGS = -Wl,--wrap=wall_clock,--wrap=mmap,--wrap=munmap,--wrap=fopen,--wrap=fclose \
  -Wl,--wrap=mkdir,--wrap=rename,--wrap=link
fault_host_LDADD = libinternal.la -lpthread -ldl

if HAVE_CUNIT
check_PROGRAMS += unit-tests
endif
unit_tests_CPPFLAGS = $(AM_CPPFLAGS) $(CUNIT_CFLAGS)
unit_tests_LDADD = libinternal.la $(CUNIT_LIBS) -lpthread
unit_tests_SOURCES = \
  tests/unit/adjoint.c \
  tests/unit/check.h tests/unit/control_volumes.c tests/unit/gas.c tests/unit/gas_fixture.c \
  tests/unit/gas_fixture.h tests/unit/grouped_k.c \
  tests/unit/library.c tests/unit/main.c tests/unit/memory.c \
  tests/unit/mesh_rays.c tests/unit/mie.c \
  tests/unit/phase_function.c tests/unit/quadrature.c tests/unit/rcslw.c \
  tests/unit/snb_fit.c tests/unit/snbck.c tests/unit/solved_rays.c tests/unit/formula_bounds.c

# TESTS_PATTERN, such as 'test_mesh*', picks files of tests; by default, all run.
check-local: $(check_PROGRAMS)
	@test -x unit-tests || { echo "The tests need CUnit (libcunit1-dev)" >&2; exit 1; }
	$(PYTHON) $(srcdir)/tests/run.py . $${TESTS_PATTERN:+"$$TESTS_PATTERN"}

EXTRA_PROGRAMS = bench-kernels bench-coupling
bench_kernels_SOURCES = tests/bench/kernels.c
bench_kernels_LDADD = libinternal.la
bench_coupling_SOURCES = tests/bench/coupling.c
bench_coupling_LDADD = libinternal.la

# For pip: the command with the library inside, so that it runs from any folder.
EXTRA_PROGRAMS += molrad-standalone
molrad_standalone_SOURCES = $(molrad_SOURCES)
molrad_standalone_LDADD = libinternal.la $(MPI_LIBS)

CLEANFILES = $(EXTRA_PROGRAMS) *.mod

.PHONY: keys
keys: all
	./molrad keys | $(PYTHON) $(srcdir)/doc/generate_keys.py >$(srcdir)/doc/keys.md

# BENCH names the benchmarks to run; by default, all.
.PHONY: bench
bench: all $(EXTRA_PROGRAMS)
	$(PYTHON) -B $(srcdir)/tests/bench/run.py . $(BENCH)

EXTRA_DIST += bindings/openfoam pyproject.toml setup.py
EXTRA_DIST += debian/changelog debian/control debian/copyright debian/not-installed debian/rules \
  debian/source/format $(srcdir)/debian/*.install $(srcdir)/debian/*.links
EXTRA_DIST += quickstart .ci .clang-format .clang-tidy doc/generate_keys.py $(python_sources) \
  tests/run.py tests/compare_builds.py $(srcdir)/tests/*/*.py $(srcdir)/tests/*/*.[ch] \
  tests/command/default_cases tests/command/file_cases tests/command/flame_cases tests/command/geo tests/releases

dist-hook:
	chmod -R u+w '$(distdir)'
	find '$(distdir)' '(' -name __pycache__ -o -name '*~' ')' -prune -exec rm -rf {} +
