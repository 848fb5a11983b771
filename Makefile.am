ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_DEFAULT_SOURCE -I$(srcdir)/include -I$(srcdir)/src \
  $(GSL_CFLAGS) $(YAML_CFLAGS) $(MUPARSER_CFLAGS) $(JANSSON_CFLAGS) $(QHULL_CFLAGS) \
  $(LAPACKE_CFLAGS) $(EXPAT_CFLAGS) $(COMPRESSION_CFLAGS) $(MPI_CFLAGS)
AM_CFLAGS = -std=c11 -ffp-contract=fast -fno-math-errno -fvisibility=hidden \
  $(OPENMP_CFLAGS) $(WARNING_CFLAGS)

include_HEADERS = include/molrad.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = molrad.pc

# The library is libinternal with only molrad_* exported; the unit tests link the inside.
lib_LTLIBRARIES = libmolrad.la
libmolrad_la_SOURCES =
libmolrad_la_LIBADD = libinternal.la
libmolrad_la_LDFLAGS = -version-info 0:0:0 -no-undefined

noinst_LTLIBRARIES = libinternal.la libscalar.la
libinternal_la_LIBADD = libscalar.la \
  $(SUNDIALS_LIBS) $(GSL_LIBS) $(YAML_LIBS) $(MUPARSER_LIBS) $(JANSSON_LIBS) $(QHULL_LIBS) \
  $(LAPACKE_LIBS) $(EXPAT_LIBS) $(COMPRESSION_LIBS) $(MPI_LIBS)
libinternal_la_SOURCES = \
  LIST

# These are compiled once per vector width.
kernel_sources = \
  LIST

libscalar_la_SOURCES = $(kernel_sources)
libscalar_la_CFLAGS = $(AM_CFLAGS) -DLANES=1
if X86_VECTORS
noinst_LTLIBRARIES += libavx2.la libavx512.la
libinternal_la_LIBADD += libavx2.la libavx512.la
libavx2_la_SOURCES = $(kernel_sources)
libavx2_la_CFLAGS = $(AM_CFLAGS) -DLANES=4 $(AVX2_CFLAGS)
libavx512_la_SOURCES = $(kernel_sources)
libavx512_la_CFLAGS = $(AM_CFLAGS) -DLANES=8 $(AVX512_CFLAGS)
endif

bin_PROGRAMS = molrad
molrad_LDADD = libmolrad.la $(MPI_LIBS)
molrad_SOURCES = \
  LIST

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
  bindings/python/molrad/_gas.py bindings/python/molrad/_library.py \
  bindings/python/molrad/_result.py bindings/python/molrad/_solver.py bindings/python/molrad/py.typed
if HAVE_PYTHON
packagedir = $(pythondir)/molrad
package_DATA = $(python_sources)
install-data-hook:
	echo '$(libdir)/libmolrad.so.0' >'$(DESTDIR)$(packagedir)/library-path'
uninstall-local:
	rm -rf '$(DESTDIR)$(packagedir)/library-path' '$(DESTDIR)$(packagedir)/__pycache__'
endif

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

if HAVE_CUNIT
check_PROGRAMS += unit-tests
endif
unit_tests_CPPFLAGS = $(AM_CPPFLAGS) $(CUNIT_CFLAGS)
unit_tests_LDADD = libinternal.la $(CUNIT_LIBS) -lpthread
unit_tests_SOURCES = \
  LIST

check-local: $(check_PROGRAMS)
	@test -x unit-tests || { echo "The tests need CUnit (libcunit1-dev)" >&2; exit 1; }
	$(PYTHON) $(srcdir)/tests/run.py .

EXTRA_PROGRAMS = bench-kernels bench-coupling
bench_kernels_SOURCES = tests/bench/kernels.c
bench_kernels_LDADD = libinternal.la
bench_coupling_SOURCES = tests/bench/coupling.c
bench_coupling_LDADD = libinternal.la
CLEANFILES = $(EXTRA_PROGRAMS) *.mod

.PHONY: keys
keys: all
	./molrad keys | $(PYTHON) $(srcdir)/doc/generate_keys.py >$(srcdir)/doc/keys.md

# BENCH names the benchmarks to run; by default, all.
.PHONY: bench
bench: all $(EXTRA_PROGRAMS)
	$(PYTHON) -B $(srcdir)/tests/bench/run.py . $(BENCH)

EXTRA_DIST = README.md quickstart cases doc spectral/fit_albdf.py spectral/fit_radcal.py \
  $(python_sources) tests/run.py tests/releases tests/command tests/library tests/bench
