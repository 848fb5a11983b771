library_sources += \
  %D%/colour_bar.c %D%/colour_bar.h \
  %D%/contour.c %D%/contour.h \
  %D%/curve.c %D%/curve.h \
  %D%/fragment.c %D%/fragment.h \
  %D%/dot_chart.c %D%/dot_chart.h \
  %D%/legend.c %D%/legend.h \
  %D%/map.c %D%/map.h \
  %D%/markup.c %D%/markup.h \
  %D%/page.c %D%/page.h \
  %D%/picture.c %D%/picture.h \
  %D%/plot.c %D%/plot.h \
  %D%/raster.c %D%/raster.h \
  %D%/report.c %D%/report.h \
  %D%/report_check.c %D%/report_check.h \
  %D%/report_energy.c %D%/report_energy.h \
  %D%/report_figures.c %D%/report_figures.h \
  %D%/report_instruments.c %D%/report_instruments.h \
  %D%/sampling.c %D%/sampling.h \
  %D%/scale.c %D%/scale.h \
  %D%/spread.c %D%/spread.h \
  %D%/study_axis.c %D%/study_axis.h \
  %D%/study_report.c \
  %D%/study_trends.c %D%/study_trends.h \
  %D%/svg.c %D%/svg.h \
  %D%/transect.c %D%/transect.h \
  %D%/typeset.c %D%/typeset.h \
  %D%/wall_path.c %D%/wall_path.h
