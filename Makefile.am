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
  spectral/albdf.c spectral/albdf.h spectral/albdf_coefficients.c spectral/albdf_files.c \
  spectral/albdf_files.h spectral/albdf_fit.c spectral/albdf_fit.h spectral/albdf_mixture.h \
  spectral/blackbody.c spectral/blackbody.h spectral/case_gas.c spectral/case_gas.h \
  spectral/case_gas_warnings.c spectral/clusters.c spectral/clusters.h spectral/denison_webb.c \
  spectral/denison_webb.h spectral/departure.c spectral/departure.h spectral/elements.c \
  spectral/elements.h spectral/em2c.c spectral/em2c.h spectral/field_summary.c \
  spectral/field_summary.h spectral/gas.c spectral/gas.h spectral/group_tables.c \
  spectral/group_tables.h spectral/grouped_k.h spectral/grouped_k_setup.c spectral/grouping.c \
  spectral/grouping.h spectral/groups.h spectral/ladder.h spectral/leckner.c spectral/leckner.h \
  spectral/malkmus.c spectral/malkmus.h spectral/model.h spectral/narrow_bands.c \
  spectral/narrow_bands.h spectral/sample_slab.c spectral/sample_slab.h spectral/slab_exchange.c \
  spectral/slab_exchange.h spectral/slab_spectra.c spectral/slab_spectra.h \
  spectral/snb_coefficients.c spectral/snb_fit.c spectral/snb_fit.h spectral/snb_tables.c \
  spectral/snb_tables.h spectral/snbck_gases.c spectral/snbck_gases.h spectral/state_measures.h \
  spectral/survey.c spectral/survey.h spectral/typical_states.c spectral/typical_states.h \
  spectral/wide_bands.c spectral/wide_bands.h spectral/wsgg_sets.c spectral/wsgg_sets.h \
  src/angles/directions.c src/angles/directions.h src/angles/harmonics.c src/angles/harmonics.h \
  src/angles/level.c src/angles/level.h src/angles/quadrature.c src/angles/quadrature.h \
  src/api/about.c src/api/call.c src/api/call.h src/api/case.c src/api/gas.c src/api/geometry.c \
  src/api/result.c src/api/solver.c src/api/study.c \
  src/base/arena.c src/base/arena.h src/base/constants.h src/base/element.c src/base/element.h \
  src/base/error.c src/base/error.h src/base/fingerprint.c src/base/fingerprint.h src/base/gauss.c \
  src/base/gauss.h src/base/lanes.h src/base/machine.c src/base/machine.h src/base/memory.c \
  src/base/memory.h src/base/octaves.h src/base/pair.h src/base/progress.c src/base/progress.h \
  src/base/number_scan.c src/base/number_scan.h \
  src/base/ranks.c src/base/ranks.h src/base/size_limits.h src/base/text.c src/base/text.h \
  src/base/text_file.c src/base/text_file.h src/base/units.c src/base/units.h \
  src/base/vector_algebra.h src/base/warnings.c src/base/warnings.h \
  src/case/examples.c src/case/examples.h src/case/file_spec.c src/case/file_spec.h \
  src/case/formula.c src/case/formula.h src/case/formula_bounds.c src/case/formula_bounds.h \
  src/case/keys.c src/case/keys.h src/case/setting.c \
  src/case/setting.h src/case/setting_reader.c src/case/settings.c src/case/settings.h \
  src/case/shape.c src/case/shape.h src/case/tree.c src/case/tree.h src/case/yaml_pitfalls.c src/case/yaml_pitfalls.h \
  src/case/yaml_reader.c \
  src/case/yaml_writer.c \
  src/control/accuracy.c src/control/accuracy.h src/control/assessment.c src/control/assessment.h \
  src/control/attempt.c src/control/attempt.h src/control/check.c src/control/check.h \
  src/control/coupled_fields.c src/control/coupled_fields.h src/control/coupling.c \
  src/control/coupling.h src/control/gas_state.c src/control/gas_state.h src/control/key_help.c \
  src/control/key_help.h src/control/outcome.c src/control/outcome.h src/control/quality.c \
  src/control/quality.h src/control/refinement.c src/control/refinement.h src/control/run.c \
  src/control/run.h src/control/study.c src/control/study.h src/control/targets.c \
  src/control/targets.h src/control/telling_points.c src/control/telling_points.h \
  src/cvfem/acceleration.c src/cvfem/acceleration.h src/cvfem/cvfem.c src/cvfem/cvfem.h \
  src/cvfem/heading.c src/cvfem/heading.h src/cvfem/march.h src/cvfem/pack_solver.c \
  src/cvfem/pack_solver.h src/cvfem/plan.c src/cvfem/plan.h src/cvfem/volumes.c \
  src/cvfem/volumes.h \
  src/diffusion/coarsening.c src/diffusion/coarsening.h src/diffusion/convection.c \
  src/diffusion/convection.h src/diffusion/multigrid.c src/diffusion/multigrid.h \
  src/diffusion/network.c src/diffusion/network.h src/diffusion/panel_schemes.c \
  src/diffusion/panel_schemes.h src/diffusion/pattern.c src/diffusion/pattern.h \
  src/diffusion/triangles.c src/diffusion/triangles.h \
  src/domain/box_tree.c src/domain/box_tree.h src/domain/cell_blur.c src/domain/cell_blur.h \
  src/domain/cell_list.c src/domain/cell_list.h src/domain/cell_medium.c src/domain/cell_medium.h \
  src/domain/delaunay.c src/domain/delaunay.h src/domain/facet.c src/domain/field_files.c \
  src/domain/field_files.h src/domain/grid.c src/domain/grid.h src/domain/host_order.c \
  src/domain/host_order.h src/domain/hull.c src/domain/locator.c src/domain/locator.h \
  src/domain/medium.c src/domain/medium.h src/domain/mesh.h src/domain/mesh_arrays.c \
  src/domain/mesh_arrays.h src/domain/mesh_build.c src/domain/mesh_build.h \
  src/domain/mesh_fields.c src/domain/mesh_fields.h src/domain/mesh_frame.c \
  src/domain/mesh_frame.h src/domain/mesh_gas.c src/domain/mesh_mend.c src/domain/mesh_seams.c \
  src/domain/mesh_search.c src/domain/mesh_search.h src/domain/mesh_sides.c \
  src/domain/mesh_stages.h src/domain/observations.c src/domain/observations.h \
  src/domain/patch_search.c src/domain/patch_search.h src/domain/point_set.c \
  src/domain/point_set.h src/domain/polynomial_fit.c src/domain/polynomial_fit.h \
  src/domain/probes.c src/domain/probes.h src/domain/sight_line.c src/domain/sight_line.h \
  src/domain/snap.c src/domain/snap.h src/domain/solved_probes.c src/domain/solved_probes.h \
  src/domain/space.c src/domain/space.h src/domain/stencil.c src/domain/tile.c src/domain/tile.h \
  src/domain/triangulation.h src/domain/vertex_sets.c src/domain/vertex_sets.h \
  src/domain/wall_faces.c src/domain/wall_faces.h src/domain/walls.c src/domain/walls.h \
  src/dtm/booking.c src/dtm/courier.c src/dtm/courier.h src/dtm/dtm.c src/dtm/dtm.h \
  src/dtm/dtm_plan.c src/dtm/dtm_plan.h src/dtm/exchange.c src/dtm/exchange.h \
  src/dtm/grid_walker.c src/dtm/mesh_walker.c src/dtm/options.c src/dtm/paths.c src/dtm/paths.h \
  src/dtm/smoothing.c src/dtm/smoothing.h src/dtm/trail.h src/dtm/transfer.h \
  src/energy/balance.c src/energy/balance.h src/energy/bulk.c src/energy/bulk.h \
  src/energy/cooling.c src/energy/cooling.h src/energy/energy.c src/energy/energy.h \
  src/energy/energy_size.c src/energy/energy_size.h src/energy/heat_model.c \
  src/energy/heat_model.h src/energy/junctions.c src/energy/junctions.h \
  src/energy/linearisation.c src/energy/linearisation.h \
  src/energy/solvability.c src/energy/solvability.h src/energy/steady.c src/energy/steady.h \
  src/energy/transient.c src/energy/transient.h \
  src/input/column_values.c src/input/header_names.c src/input/header_names.h \
  src/input/pressure.c src/input/pressure.h src/input/soot.c src/input/soot.h \
  src/input/noted_pressure.c src/input/noted_pressure.h src/input/repeats.c src/input/repeats.h \
  src/input/unused.c src/input/unused.h src/output/input_summary.c src/output/input_summary.h \
  src/domain/file_use.c src/domain/file_use.h src/domain/medium_files.c src/domain/medium_files.h \
  src/input/axes.c src/input/axes.h src/input/cells.c src/input/cells.h src/input/columns.c \
  src/input/columns.h src/input/composition.c src/input/composition.h src/input/dataset.c \
  src/input/dataset.h src/input/delimited.c src/input/fluent_plot.c src/input/gmsh.c \
  src/input/gmsh.h src/input/gmsh_data.c src/input/gmsh_groups.c src/input/gmsh_mesh.c \
  src/input/gmsh_repeats.c src/input/notes.c src/input/notes.h src/input/openfoam_name.c \
  src/input/tecplot.h src/input/tecplot_cells.c src/input/tecplot_scanner.c \
  src/input/tecplot_values.c src/input/cfd_post.c \
  src/input/gmsh_stream.c src/input/gmsh_stream.h src/input/heading.c src/input/heading.h \
  src/input/layout.c src/input/layout.h src/input/mesh_file.c src/input/mesh_file.h \
  src/input/mesh_reading.c src/input/mesh_reading.h src/input/mesh_rows.c src/input/mesh_rows.h \
  src/input/mesh_sheet.c src/input/sheet.c \
  src/input/sheet.h src/input/species.c src/input/species.h src/input/tag_index.c \
  src/input/tag_index.h src/input/tecplot.c src/input/velocity.c src/input/velocity.h \
  src/input/vtu.c src/input/vtu.h src/input/vtu_array.c \
  src/input/vtu_cells.c src/input/vtu_groups.c src/input/vtu_outline.c \
  src/methods/methods.c src/methods/methods.h src/methods/radiator.c src/methods/radiator.h \
  src/output/csv.c src/output/csv.h src/output/error_summary.c src/output/error_summary.h \
  src/control/case_files.c src/control/case_files.h src/output/ownership.c src/output/ownership.h \
  src/output/stale_files.c src/output/stale_files.h src/output/unlisted.c src/output/unlisted.h \
  src/output/face_outline.c src/output/folder.c src/output/folder.h src/output/gas_summary.c \
  src/output/gas_summary.h src/output/history.c src/output/history.h src/output/json.c \
  src/output/json.h src/output/layout.c src/output/layout.h src/output/normal_flux.c \
  src/output/normal_flux.h src/output/polygon.c src/output/polygon.h src/output/readings.c \
  src/output/readings.h src/output/report/contour.c src/output/report/contour.h \
  src/output/report/curve.c src/output/report/curve.h src/output/report/lattice.c \
  src/output/report/lattice.h src/output/report/map.c src/output/report/map.h \
  src/output/report/markup.c src/output/report/markup.h src/output/report/mesh_raster.c \
  src/output/report/mesh_raster.h src/output/report/mesh_transect.c \
  src/output/report/mesh_transect.h src/output/report/page.c src/output/report/page.h \
  src/output/report/plot.c src/output/report/plot.h src/output/report/raster.c \
  src/output/report/raster.h src/output/report/report.c src/output/report/report.h \
  src/output/report/report_check.c src/output/report/report_check.h \
  src/output/report/report_energy.c src/output/report/report_energy.h \
  src/output/report/report_figures.c src/output/report/report_figures.h src/output/report/scale.c \
  src/output/report/scale.h src/output/report/study_report.c src/output/report/svg.c \
  src/output/report/svg.h src/output/report/transect.c src/output/report/transect.h \
  src/output/results.c src/output/results.h src/output/spectrum.c src/output/spectrum.h \
  src/output/study_results.h src/output/study_summary.c src/output/study_summary.h \
  src/output/summary_json.c src/output/summary_json.h src/output/summary_text.c \
  src/output/summary_text.h src/output/table.c src/output/table.h src/output/vtu.c \
  src/output/vtu.h src/output/vtu_stream.c src/output/vtu_stream.h \
  src/rays/ceilings.c src/rays/ceilings.h src/rays/collisions.c src/rays/collisions.h \
  src/rays/flame_map.c src/rays/flame_map.h \
  src/rays/cone.h src/rays/gas_table.c src/rays/gas_table.h src/rays/grid_boundary.c \
  src/rays/grid_boundary.h src/rays/mesh_boundary.c src/rays/mesh_boundary.h \
  src/rays/monte_carlo.c src/rays/monte_carlo.h src/rays/path.c src/rays/path.h src/rays/random.h \
  src/rays/ray.h src/rays/ray_tracing.c src/rays/ray_tracing.h src/rays/region.c src/rays/region.h \
  src/rays/scene.c src/rays/scene.h src/rays/solved_walls.c src/rays/solved_walls.h \
  src/rays/target.c src/rays/target.h \
  src/solve/diffusion_correction.c src/solve/diffusion_correction.h src/solve/diffusion_estimate.c \
  src/solve/diffusion_estimate.h src/solve/enclosure.c src/solve/enclosure.h src/solve/iteration.c \
  src/solve/iteration.h src/solve/memory_need.c src/solve/memory_need.h src/solve/method.h \
  src/solve/mol.c src/solve/nvector.c src/solve/nvector.h src/solve/options.h \
  src/solve/ordinates.c src/solve/ordinates.h src/solve/ordinates_options.c \
  src/solve/ordinates_setup.c src/solve/pack.h src/solve/radiation.c src/solve/radiation.h \
  src/solve/secants.c src/solve/secants.h src/solve/site_shapes.c src/solve/site_shapes.h \
  src/solve/sundials.c src/solve/sundials.h src/solve/sweep.c src/solve/swept_solver.c \
  src/solve/swept_solver.h src/solve/vector_family.c src/solve/vector_family.h src/solve/vectors.c \
  src/solve/vectors.h \
  src/transport/boundary.h src/transport/bundles.c src/transport/bundles.h src/transport/flight.h \
  src/transport/flight_scattering.h \
  src/transport/grid_transport.c src/transport/linear_cell.h src/transport/mesh_plan.h \
  src/transport/mesh_transport.c src/transport/mirrors.c src/transport/mirrors.h \
  src/transport/modes.h src/transport/plan.c src/transport/plan.h src/transport/row.h \
  src/transport/row_scattering.h src/transport/scattering.c src/transport/scattering.h \
  src/transport/scheme.c src/transport/scheme.h src/transport/site_tree.c \
  src/transport/site_tree.h src/transport/sites.c src/transport/sites.h src/transport/spacing.c \
  src/transport/spacing.h src/transport/sweep_order.c src/transport/sweep_order.h \
  src/transport/transport.c src/transport/transport.h src/transport/traversal.h

# These are compiled once per vector width.
kernel_sources = \
  spectral/constant.c spectral/gray.c spectral/grouped_k.c spectral/models.c \
  spectral/planck_mean.c spectral/rcslw.c spectral/slw.c spectral/snbck.c spectral/wbck.c \
  spectral/wsgg.c \
  src/cvfem/march.c \
  src/dtm/transfer.c \
  src/solve/pack.c src/solve/vector_kernels.c \
  src/transport/boundary.c src/transport/linear.c src/transport/linear_simplex.c \
  src/transport/mean_flux.c src/transport/mesh_traversal.c src/transport/traversal.c \
  src/transport/upwind.c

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
  src/cli/cli.h src/cli/gas.c src/cli/launch.c src/cli/main.c src/cli/messages.c \
  src/cli/progress.c src/cli/run.c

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
  bindings/python/molrad/_gas.py bindings/python/molrad/_handle.py \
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
  $(srcdir)/cases/combustor/*.csv $(srcdir)/cases/meshes/*.geo cases/meshes/nozzle.msh \
  cases/coupling/cube.f90 cases/coupling/duct.c cases/coupling/equilibrium.py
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
  tests/unit/check.h tests/unit/control_volumes.c tests/unit/gas.c tests/unit/gas_fixture.c \
  tests/unit/gas_fixture.h tests/unit/grouped_k.c \
  tests/unit/library.c tests/unit/main.c tests/unit/memory.c \
  tests/unit/mesh_rays.c tests/unit/phase_function.c tests/unit/quadrature.c tests/unit/rcslw.c \
  tests/unit/snb_fit.c tests/unit/snbck.c tests/unit/solved_rays.c

# TESTS_PATTERN, such as 'test_mesh*', picks files of tests; by default, all run.
check-local: $(check_PROGRAMS)
	@test -x unit-tests || { echo "The tests need CUnit (libcunit1-dev)" >&2; exit 1; }
	$(PYTHON) $(srcdir)/tests/run.py . $${TESTS_PATTERN:+"$$TESTS_PATTERN"}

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

EXTRA_DIST = quickstart .ci .clang-format .clang-tidy doc/generate_keys.py $(python_sources) \
  $(srcdir)/spectral/*.py tests/run.py $(srcdir)/tests/*/*.py $(srcdir)/tests/*/*.[ch] \
  tests/command/file_cases tests/command/flame_cases tests/command/geo tests/releases

dist-hook:
	chmod -R u+w '$(distdir)'
	find '$(distdir)' '(' -name __pycache__ -o -name '*~' ')' -prune -exec rm -rf {} +
