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

check_PROGRAMS =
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

EXTRA_PROGRAMS = bench-kernels
bench_kernels_SOURCES = tests/bench/kernels.c
bench_kernels_LDADD = libinternal.la
CLEANFILES = $(EXTRA_PROGRAMS)

# BENCH names the benchmarks to run; by default, all.
.PHONY: bench
bench: all $(EXTRA_PROGRAMS)
	$(PYTHON) -B $(srcdir)/tests/bench/run.py . $(BENCH)

EXTRA_DIST = README.md quickstart cases doc spectral/fit_albdf.py spectral/fit_radcal.py \
  tests/run.py tests/command tests/bench
