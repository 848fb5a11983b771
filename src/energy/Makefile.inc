library_sources += \
  %D%/baffles.c %D%/baffles.h \
  %D%/balance.c %D%/balance.h \
  %D%/bulk.c %D%/bulk.h \
  %D%/convection.c %D%/convection.h \
  %D%/cooling.c %D%/cooling.h \
  %D%/energy.c %D%/energy.h \
  %D%/energy_bytes.c %D%/energy_bytes.h \
  %D%/heat_model.c %D%/heat_model.h \
  %D%/junctions.c %D%/junctions.h \
  %D%/linearisation.c %D%/linearisation.h \
  %D%/panel_schemes.c %D%/panel_schemes.h \
  %D%/solvability.c %D%/solvability.h \
  %D%/steady.c %D%/steady.h \
  %D%/transient.c %D%/transient.h
