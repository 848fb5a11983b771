AC_PREREQ([2.69])
AC_INIT([molrad], [0.2.0])
AC_CONFIG_SRCDIR([include/molrad.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC

dnl The Fortran module is built if there is a compiler for it; FC=no leaves it out.
AC_PROG_FC
AM_PROG_AR
LT_INIT([disable-static])
AC_PROG_LN_S
AC_OPENMP
AC_MSG_CHECKING([whether OpenMP is used])
users_cflags=$CFLAGS
CFLAGS="$CFLAGS $OPENMP_CFLAGS"
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [[return _OPENMP;]])], [have_openmp=yes], [have_openmp=no])
AC_MSG_RESULT([$have_openmp])
dnl Without its threads, OpenMP's hints for vectors still serve.
AS_IF([test "$have_openmp" = no],
  [CFLAGS="$users_cflags -fopenmp-simd"
   AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [OPENMP_CFLAGS=-fopenmp-simd])])
CFLAGS=$users_cflags
PKG_PROG_PKG_CONFIG
AM_PATH_PYTHON([3.9], [], [PYTHON=false])
dnl Automake's folder is not one that Debian's Python searches, so prefer one that is.
AS_IF([test "$PYTHON" != false],
  [AS_IF([test "$prefix" = NONE], [root=$ac_default_prefix], [root=$prefix])
   for folder in `$PYTHON -c 'import site; print(*site.getsitepackages())'`; do
     AS_CASE([$folder], ["$root"/lib*], [pythondir='${prefix}'${folder@%:@"$root"}; break])
   done])
AM_CONDITIONAL([HAVE_PYTHON], [test "$PYTHON" != false])
AC_SEARCH_LIBS([pthread_mutex_lock], [pthread])
AC_SEARCH_LIBS([exp], [m])

dnl MOLRAD_MISSING(library, Debian package)
AC_DEFUN([MOLRAD_MISSING], [AC_MSG_ERROR([$1 was not found; on Debian, install $2])])

PKG_CHECK_MODULES([GSL], [gsl], [], [MOLRAD_MISSING([GSL], [libgsl-dev])])
PKG_CHECK_MODULES([YAML], [yaml-0.1], [], [MOLRAD_MISSING([libyaml], [libyaml-dev])])
PKG_CHECK_MODULES([MUPARSER], [muparser], [], [MOLRAD_MISSING([muparser], [libmuparser-dev])])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.14], [],
  [MOLRAD_MISSING([Jansson 2.14], [libjansson-dev])])
PKG_CHECK_MODULES([QHULL], [qhull_r], [], [MOLRAD_MISSING([Qhull], [libqhull-dev])])
dnl conda-forge's LAPACKE has no pkg-config file.
PKG_CHECK_MODULES([LAPACKE], [lapacke], [],
  [AC_CHECK_HEADER([lapacke.h], [AC_CHECK_LIB([lapacke], [LAPACKE_dgesv], [LAPACKE_LIBS=-llapacke])])
   AS_IF([test -z "$LAPACKE_LIBS"], [MOLRAD_MISSING([LAPACKE], [liblapacke-dev])])])
PKG_CHECK_MODULES([EXPAT], [expat], [], [MOLRAD_MISSING([Expat], [libexpat1-dev])])
PKG_CHECK_MODULES([COMPRESSION], [zlib liblzma liblz4], [],
  [MOLRAD_MISSING([zlib, liblzma or liblz4], [zlib1g-dev liblzma-dev liblz4-dev])])
PKG_CHECK_MODULES([CUNIT], [cunit], [have_cunit=yes], [have_cunit=no])
AM_CONDITIONAL([HAVE_CUNIT], [test "$have_cunit" = yes])

dnl MPI is found by its pkg-config file, or is built into the compiler, as with CC=mpicc.
AC_ARG_WITH([mpi],
  [AS_HELP_STRING([--without-mpi], [do not use MPI, even if it is found])])
found_mpi=no
AC_CHECK_FUNC([MPI_Comm_split_type], [found_mpi=yes MPI_CFLAGS= MPI_LIBS=],
  [for module in mpi-c ompi-c mpich; do
     PKG_CHECK_MODULES([MPI], [$module], [found_mpi=yes; break], [:])
   done])
AS_IF([test "$found_mpi" = no], [MPI_CFLAGS= MPI_LIBS=])

dnl SUNDIALS has no pkg-config file. From version 7 on, its core is a library of its own, and if
dnl it was built with MPI, its headers need MPI's even where molrad does not.
AC_ARG_WITH([sundials],
  [AS_HELP_STRING([--with-sundials=PREFIX], [use the SUNDIALS that is installed there])])
AS_CASE([$with_sundials], ["" | yes], [],
  [no], [AC_MSG_ERROR([molrad cannot do without SUNDIALS])],
  [AS_IF([test ! -f "$with_sundials/include/cvode/cvode.h"],
     [AC_MSG_ERROR([--with-sundials: there is no $with_sundials/include/cvode/cvode.h])])
   with_sundials=`cd "$with_sundials" && pwd`
   folder=$with_sundials/lib
   AS_IF([ls "$folder"64/libsundials_cvode.* >/dev/null 2>&1], [folder=${folder}64])
   CPPFLAGS="$CPPFLAGS -isystem $with_sundials/include"
   LDFLAGS="$LDFLAGS -L$folder -Wl,-rpath,$folder"])
AC_CHECK_HEADER([sundials/sundials_config.h], [], [MOLRAD_MISSING([SUNDIALS], [libsundials-dev])])
AC_MSG_CHECKING([whether SUNDIALS needs MPI])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <sundials/sundials_config.h>
#if SUNDIALS_VERSION_MAJOR >= 7 && SUNDIALS_MPI_ENABLED
#error
#endif]])], [sundials_needs_mpi=no], [sundials_needs_mpi=yes])
AC_MSG_RESULT([$sundials_needs_mpi])
AC_CHECK_LIB([sundials_core], [SUNContext_Create], [SUNDIALS_LIBS=-lsundials_core])
AC_CHECK_LIB([sundials_cvode], [SUNContext_Create],
  [SUNDIALS_LIBS="-lsundials_cvode $SUNDIALS_LIBS"],
  [MOLRAD_MISSING([SUNDIALS CVODE 6 or later], [libsundials-dev])], [$SUNDIALS_LIBS])
AC_CHECK_LIB([sundials_kinsol], [KINCreate], [SUNDIALS_LIBS="-lsundials_kinsol $SUNDIALS_LIBS"],
  [MOLRAD_MISSING([SUNDIALS KINSOL], [libsundials-dev])], [$SUNDIALS_LIBS])
AC_SUBST([SUNDIALS_LIBS])

AS_IF([test "$found_mpi" = no && { test "$with_mpi" = yes || test "$sundials_needs_mpi" = yes; }],
  [MOLRAD_MISSING([MPI], [libopenmpi-dev])])
have_mpi=no
AS_IF([test "$found_mpi" = yes && test "$with_mpi" != no],
  [have_mpi=yes
   AC_DEFINE([HAVE_MPI], [1], [Defined if MPI is used.])],
  [test "$sundials_needs_mpi" = no], [MPI_CFLAGS= MPI_LIBS=])
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])

dnl Scotch partitions a mesh among the ranks. It has no pkg-config file, and Debian puts its header in
dnl a folder of its own. Contexts came with version 7.
have_scotch=no
AS_IF([test "$have_mpi" = yes],
  [users_cppflags=$CPPFLAGS
   AC_CHECK_LIB([scotch], [SCOTCH_contextBindGraph],
     [for SCOTCH_CFLAGS in "" "-isystem /usr/include/scotch"; do
        CPPFLAGS="$users_cppflags $SCOTCH_CFLAGS"
        AC_PREPROC_IFELSE([AC_LANG_SOURCE([[#include <scotch.h>]])], [have_scotch=yes; break])
      done], [], [-lscotcherr -lm])
   CPPFLAGS=$users_cppflags])
AS_IF([test "$have_scotch" = yes],
  [SCOTCH_LIBS="-lscotch -lscotcherr"
   AC_DEFINE([HAVE_SCOTCH], [1], [Defined if Scotch is used.])],
  [SCOTCH_CFLAGS=])
AC_SUBST([SCOTCH_CFLAGS])
AC_SUBST([SCOTCH_LIBS])

have_fortran=no
AS_IF([test -n "$FC" && test "$FC" != no],
  [AC_LANG_PUSH([Fortran])
   AC_MSG_CHECKING([whether $FC takes Fortran 2008])
   AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [[
      use, intrinsic :: iso_c_binding
      if (c_sizeof(0_c_int) == 0) error stop 1]])], [have_fortran=yes])
   AC_MSG_RESULT([$have_fortran])
   AC_LANG_POP([Fortran])])
AM_CONDITIONAL([HAVE_FORTRAN], [test "$have_fortran" = yes])

dnl The kernels are compiled once per vector width, and one is chosen at run time.
AC_ARG_ENABLE([avx512-emulation],
  [AS_HELP_STRING([--enable-avx512-emulation],
    [for testing: build the 8-lane kernels from AVX2 instructions])])
AVX2_CFLAGS="-mavx2 -mfma"
AS_IF([test "$enable_avx512_emulation" = yes],
  [emulate=1 AVX512_CFLAGS="$AVX2_CFLAGS -Wno-psabi"],
  [emulate=0 AVX512_CFLAGS="$AVX2_CFLAGS -mavx512f"])
AC_DEFINE_UNQUOTED([EMULATE_AVX512], [$emulate], [1 if the 8-lane kernels need only AVX2.])
AC_SUBST([AVX2_CFLAGS])
AC_SUBST([AVX512_CFLAGS])
AC_MSG_CHECKING([whether $CC builds AVX2 and AVX-512 code])
users_cflags=$CFLAGS
CFLAGS="$CFLAGS $AVX512_CFLAGS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([], [[return __builtin_cpu_supports("avx512f");]])],
  [x86_vectors=yes
   AC_DEFINE([HAVE_X86_VECTORS], [1], [Defined if the AVX2 and AVX-512 kernels are built.])],
  [x86_vectors=no])
CFLAGS=$users_cflags
AC_MSG_RESULT([$x86_vectors])
AM_CONDITIONAL([X86_VECTORS], [test "$x86_vectors" = yes])

AC_ARG_ENABLE([strict],
  [AS_HELP_STRING([--enable-strict], [for developers: many warnings, as errors])])
AS_IF([test "$enable_strict" = yes],
  [WARNING_CFLAGS="-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
-Wformat=2 -Wno-format-nonliteral -Werror"])
AC_SUBST([WARNING_CFLAGS])
AS_IF([test "$enable_strict" = yes && test "$GFC" = yes],
  [WARNING_FCFLAGS="-std=f2008 -Wall -Wextra -Werror"])
AC_SUBST([WARNING_FCFLAGS])

dnl Programs that are linked through pkg-config then find the library under any prefix.
AS_IF([test "$prefix" != /usr], [RUN_PATH=' -Wl,-rpath,${libdir}'])
AC_SUBST([RUN_PATH])

AC_CONFIG_FILES([Makefile molrad.pc molrad-fortran.pc])
AC_OUTPUT

AS_IF([test "$PYTHON" = false], [have_python=no], [have_python=yes])
AC_MSG_NOTICE([OpenMP: $have_openmp, MPI: $have_mpi, Scotch: $have_scotch, AVX2 and AVX-512: $x86_vectors, \
Fortran: $have_fortran, Python: $have_python])
