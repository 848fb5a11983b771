#include "io/tables/header_names.h"

/* A bare pressure may be gauge, bare soot may be by mass, and OpenFOAM's kappa is a conductivity.
 */
const struct quantity_names quantity_names[] = {
    {"x", DIMENSION_LENGTH,
     "x xcoordinate coordinatex xcoord coordx xpos xposition points0 cx positionx centroidx "
     "coordinates0"},
    {"y", DIMENSION_LENGTH,
     "y ycoordinate coordinatey ycoord coordy ypos yposition points1 cy positiony centroidy "
     "coordinates1"},
    {"z", DIMENSION_LENGTH,
     "z zcoordinate coordinatez zcoord coordz zpos zposition points2 cz positionz centroidz "
     "coordinates2"},
    {"r", DIMENSION_LENGTH,
     "r radius radial radialcoordinate radialposition radialdistance coordinater rpos "
     "radiallocation"},
    {"axial", DIMENSION_LENGTH,
     "axial axialcoordinate axialposition axialdistance axiallocation axialstation "
     "height hab heightaboveburner"},
    {"position", DIMENSION_LENGTH, "position pos distance grid arclength curvelength"},
    {"temperature", DIMENSION_TEMPERATURE,
     "t temp temperature temperatur statictemperature tg tgas gastemp "
     "gastemperature tw twall walltemp walltemperature"},
    {"pressure", DIMENSION_PRESSURE,
     "absolutepressure pressureabsolute abspressure pabs spfpa backgroundpressure "
     "thermodynamicpressure"},
    {"bare pressure", DIMENSION_PRESSURE, "p pres press pressure staticpressure pstatic pstat"},
    {"gauge pressure", DIMENSION_PRESSURE,
     "gaugepressure gagepressure relativepressure pgauge prel"},
    {"density", DIMENSION_NONE, "density rho dens gasdensity massdensity mixturedensity thermorho"},
    {"soot", DIMENSION_FRACTION,
     "fv sootfv fvsoot sootvolumefraction volumefractionofsoot volumefractionsoot sootvolfrac "
     "sootvf svf sootaerosolvolumefraction particlevolumefractioncarbon"},
    {"soot by mass", DIMENSION_FRACTION,
     "ysoot sooty wsoot sootmassfraction massfractionofsoot massfractionsoot sootmassfrac "
     "massfsoot pollutsoot massfractionofpollutantsoot"},
    {"soot concentration", DIMENSION_NONE, "sootdensity sootmassconcentration sootmassdensity"},
    {"bare soot", DIMENSION_FRACTION, "soot"},
    {"absorption", DIMENSION_PER_LENGTH,
     "absorption absorptioncoefficient absorptioncoeff absorptioncoef abscoeff abscoef kabs kappaa "
     "kappap planckmeanabsorptioncoefficient"},
    {"bare kappa", DIMENSION_PER_LENGTH, "kappa κ"},
    {"scattering", DIMENSION_PER_LENGTH,
     "scattering scatteringcoefficient scatteringcoeff scatteringcoef"},
    {"asymmetry", DIMENSION_NONE, "asymmetry asymmetryfactor"},
    {"mass_loading", DIMENSION_NONE, "massloading loading particleloading dpmconcentration"},
    {"particle_temperature", DIMENSION_TEMPERATURE,
     "particletemperature tparticle droplettemperature tdroplet"},
    {"emissivity", DIMENSION_FRACTION, "emissivity wallemissivity emittance eps"},
    {"div_q", DIMENSION_POWER_DENSITY, "divq divqr"},
    {"emission", DIMENSION_POWER_DENSITY, "emission"},
    {"incident_radiation", DIMENSION_FLUX, "incidentradiation g"},
    {"incident_flux", DIMENSION_FLUX,
     "incidentflux incidentheatflux surfaceincidentradiation irradiation qin qinc qincident"},
    {"net_flux", DIMENSION_FLUX,
     "netflux netheatflux qnet radheatflux radiationheatflux radiativeheatflux"},
    {"total_flux", DIMENSION_FLUX, "totalflux totalheatflux"},
    {"q_x", DIMENSION_FLUX, "qx"},
    {"q_y", DIMENSION_FLUX, "qy"},
    {"q_z", DIMENSION_FLUX, "qz"},
    {"q_r", DIMENSION_FLUX, "qr"},
    {"heat_flux", DIMENSION_FLUX,
     "heatflux wallheatflux totalsurfaceheatflux boundaryheatflux ntflux"},
    {"coolant_temperature", DIMENSION_TEMPERATURE, "coolanttemperature tcoolant"},
    {"heat_transfer_coefficient", DIMENSION_HEAT_TRANSFER, "heattransfercoefficient htc"},
    {"heat_source", DIMENSION_POWER_DENSITY,
     "heatsource heatrelease heatreleaserate qdot hrr hrrpuv"},
    {"conductivity", DIMENSION_CONDUCTIVITY, "conductivity thermalconductivity"},
    {"volumetric_heat_capacity", DIMENSION_HEAT_CAPACITY, "volumetricheatcapacity rhocp"},
    {"u_x", DIMENSION_VELOCITY,
     "ux u0 vx velocity0 velocityx xvelocity velocityu velocityi uvelocity"},
    {"u_y", DIMENSION_VELOCITY,
     "uy u1 vy velocity1 velocityy yvelocity velocityv velocityj vvelocity"},
    {"u_z", DIMENSION_VELOCITY,
     "uz u2 vz velocity2 velocityz zvelocity velocityw velocityk wvelocity axialvelocity"},
    {"u_r", DIMENSION_VELOCITY, "ur vr radialvelocity"},
    {"mask", DIMENSION_NONE, "vtkvalidpointmask"},
    {"wall", DIMENSION_NONE, "wall"},
    {0},
};

const char gas_temperatures[] = "tg tgas gastemp gastemperature";
const char wall_temperatures[] = "tw twall walltemp walltemperature";

const struct unit_names unit_names[] = {
    {"m", FRACTIONS_UNSTATED, "m meter meters metre metres"},
    {"cm", FRACTIONS_UNSTATED, "cm"},
    {"mm", FRACTIONS_UNSTATED, "mm millimeters millimetres"},
    {"in", FRACTIONS_UNSTATED, "in inch inches"},
    {"ft", FRACTIONS_UNSTATED, "ft feet"},
    {"1/m", FRACTIONS_UNSTATED, "1/m m^-1 m-1"},
    {"1/cm", FRACTIONS_UNSTATED, "1/cm cm^-1 cm-1"},
    {"K", FRACTIONS_UNSTATED, "k °k degk kelvin"},
    {"degC", FRACTIONS_UNSTATED, "c °c ºc oc degc deg.c celsius"},
    {"degF", FRACTIONS_UNSTATED, "f °f ºf degf deg.f fahrenheit"},
    {"Pa", FRACTIONS_UNSTATED, "pa pascal pag n/m2 n/m^2"},
    {"dyn/cm2", FRACTIONS_UNSTATED, "dyn/cm2 dyne/cm2 dynes/cm2 dyne/cm^2 dynes/cm^2 barye"},
    {"Torr", FRACTIONS_UNSTATED, "torr mmhg"},
    {"kPa", FRACTIONS_UNSTATED, "kpa kpaa kpag"},
    {"bar", FRACTIONS_UNSTATED, "bar bara barg"},
    {"atm", FRACTIONS_UNSTATED, "atm"},
    {"psi", FRACTIONS_UNSTATED, "psi psia psig"},
    {"W/m2", FRACTIONS_UNSTATED, "w/m2 w/m^2 w/m² wm^-2"},
    {"kW/m2", FRACTIONS_UNSTATED, "kw/m2 kw/m^2 kw/m²"},
    {"W/m3", FRACTIONS_UNSTATED, "w/m3 w/m^3 w/m³ wm^-3"},
    {"kW/m3", FRACTIONS_UNSTATED, "kw/m3 kw/m^3 kw/m³"},
    {"%", FRACTIONS_UNSTATED, "percent pct"},
    {"%", FRACTIONS_MOLE, "vol% vol.% vol-% %vol %v/v mol% mol-% mole% %mol"},
    {"%", FRACTIONS_MASS, "wt% wt.% wt-% %wt %w/w mass% %mass"},
    {"ppm", FRACTIONS_MOLE, "ppm ppmv"},
    {"ppb", FRACTIONS_MOLE, "ppb ppbv"},
    {NULL, FRACTIONS_UNSTATED, "- 1 fraction"},
    {NULL, FRACTIONS_MOLE,
     "mol/mol kmol/kmol v/v molefraction m3/m3 m^3/m^3 m³/m³ "
     "cm3/cm3 cm^3/cm^3"},
    {NULL, FRACTIONS_MASS, "kg/kg g/g w/w massfraction"},
    {0},
};

const struct density_unit density_units[] = {
    {1.0, "kg/m3 kg/m^3 kg/m³ kgm^-3 kgm-3 g/l"},
    {1e3, "g/cm3 g/cm^3 g/cm³ g/cc gm/cm3"},
    {1e-3, "g/m3 g/m^3 g/m³"},
    {1e-6, "mg/m3 mg/m^3 mg/m³"},
    {16.018463, "lb/ft3 lb/ft^3 lbm/ft3 lbm/ft^3"},
    {0.0, NULL},
};

const struct density_unit concentration_units[] = {
    {1.0, "mol/m3 mol/m^3 mol/m³ molm^-3 molm-3"},
    {1e3, "kmol/m3 kmol/m^3 kmol/m³ kgmol/m3 kmolm^-3 mol/l"},
    {1e6, "mol/cm3 mol/cm^3 mol/cm³ mole/cm3 moles/cm3 mol/cc"},
    {0.0, NULL},
};

const char absolute_pressure_units[] =
    "atm bara psia kpaa torr dyn/cm2 dyn/cm^2 dyne/cm2 dynes/cm2 dyne/cm^2 dynes/cm^2";
const char gauge_pressure_units[] = "barg psig kpag pag";

const struct basis_word basis_words[] = {
    {"molefractionof", FRACTIONS_MOLE, true}, /* Fluent, STAR-CCM+ */
    {"massfractionof", FRACTIONS_MASS, true},
    {"molarfractionof", FRACTIONS_MOLE, true},
    {"volumefractionof", FRACTIONS_MOLE, true},
    {"molefraction", FRACTIONS_MOLE, false}, /* Chemkin */
    {"massfraction", FRACTIONS_MASS, false},
    {"molarfraction", FRACTIONS_MOLE, false},  /* CFX */
    {"volumefraction", FRACTIONS_MOLE, false}, /* FDS */
    {"molfraction", FRACTIONS_MOLE, false},
    {"molefrac", FRACTIONS_MOLE, false},
    {"molfrac", FRACTIONS_MOLE, false},
    {"volfrac", FRACTIONS_MOLE, false},
    {"massfrac", FRACTIONS_MASS, false},
    {"molef", FRACTIONS_MOLE, false}, /* Fluent */
    {"massf", FRACTIONS_MASS, false},
    {"fraction", FRACTIONS_UNSTATED, false},
    {"xw", FRACTIONS_MOLE, true}, /* COMSOL */
    {"w", FRACTIONS_MASS, true},
    {"x", FRACTIONS_MOLE, false}, /* Cantera, TNF */
    {"y", FRACTIONS_MASS, false},
    {0},
};

const char *const amount_words[] = {"partialpressureof",
                                    "partialpressure",
                                    "molarconcentrationof",
                                    "molarconcentration",
                                    "concentrationof",
                                    "concentration",
                                    "conc",
                                    "pp",
                                    "p",
                                    "c",
                                    NULL};

const char solid_carbon[] = "C(S) C(GR) C(B) C<S>";

const struct species_names species_names[] = {
    {"H2O", "water watervapor watervapour steam h20 h2ovapor h2ovapour"},
    {"CO2", "carbondioxide c02"},
    {"CO", "carbonmonoxide"},
    {"CH4", "methane"},
    {"N2", "nitrogen"},
    {"O2", "oxygen"},
    {"H2", "hydrogen"},
    {"AR", "argon"},
    {"HE", "helium"},
    {"OH", "hydroxyl hydroxylradical"},
    {"NH3", "ammonia"},
    {"NO", "nitricoxide pollutno pollutantno"},
    {"NO2", "nitrogendioxide"},
    {"N2O", "nitrousoxide"},
    {"SO2", "sulfurdioxide sulphurdioxide"},
    {"H2S", "hydrogensulfide hydrogensulphide"},
    {"HCN", "hydrogencyanide"},
    {"HCL", "hydrogenchloride"},
    {"C2H2", "acetylene"},
    {"C2H4", "ethylene ethene"},
    {"C2H6", "ethane"},
    {"C3H6", "propylene propene"},
    {"C3H8", "propane"},
    {"C4H10", "butane nbutane"},
    {"C6H6", "benzene"},
    {"C7H8", "toluene"},
    {"C7H16", "heptane nheptane"},
    {"C8H18", "octane noctane isooctane"},
    {"C10H22", "decane ndecane"},
    {"C12H26", "dodecane ndodecane"},
    {"CH3OH", "methanol"},
    {"C2H5OH", "ethanol"},
    {0},
};

const char false_species[] = "Co h he hs hc ha " /* OpenFOAM's Courant number and enthalpies */
                             "C F S c f s n "    /* progress variable, mixture fraction, entropy */
                             "Cf cf Cs Cl Sc Sh No No.";

const struct name_in_context names_in_context[] = {
    {"Co", "CO", "Co2 H2o"},
    {"d", "density", "grid Grid GRID"},                              /* Cantera's D in lower case */
    {"a aMean", "kappa", "p pMean p_rgh G CO2 H2O CO2Mean H2OMean"}, /* OpenFOAM's absorption */
    {0},
};

const char radiating_species[] = "H2O CO2 CO CH4";
const char other_absorbers[] = "NO HCN HCL HF HNCO COS FUEL";
const char transparent_species[] = "N2 O2 H2 CL2 F2 HO2 CH2 CH2(S) CH3 NH2";

const char *const mean_words[] = {"timeaveraged", "averaged", "average", "meanof", "mean",
                                  "favre",        "avg",      "ave",     NULL};

const char *const variant_marks[] = {"@", /* COMSOL */ "soln#", "run#", /* Chemkin */ NULL};

/* COMSOL's components and physics interfaces. */
const char *const name_prefixes[] = {"comp1.", "ht.", "spf.", "nitf.", "tcs.", "rpm.", NULL};

const char ratio_endings[] = "/d /dj /d0 /de /r /r0 /l /h overd";

/* The first entry that fits counts. */
const struct flux_convention flux_conventions[] = {
    {"wallHeatFlux wallHeatFluxMean", true, "OpenFOAM", NULL},
    {"heat-flux rad-heat-flux", true, "Fluent", "cellnumber nodenumber"},
    {"totalsurfaceheatflux", false, "Fluent", NULL},
    /* CFX, STAR-CCM+ and COMSOL use these, but so do people, with either sign. */
    {"wallheatflux boundaryheatflux radheatflux radiationheatflux ntflux", false, NULL, NULL},
    {0},
};

const struct hint hints[] = {
    {"H2O", DIMENSION_FRACTION, "h2o h₂o h_2o h_2_o _h20_ water steam moisture humidity",
     "h2o2 ch2o"},
    {"CO2", DIMENSION_FRACTION, "co2 co₂ co_2_ _c02_ carbon_dioxide carbondioxide", ""},
    {"CO", DIMENSION_FRACTION, "_co_ _xco_ _yco_ _pco_ _cco_ colif monoxide", "ordinate flow"},
    {"CH4", DIMENSION_FRACTION, "ch4 ch₄ ch_4_ methane", ""},
    {"soot", DIMENSION_FRACTION,
     "soot smoke _fv_ _f_v_ aerosol particle_vol particle_mass_f particulate graphite "
     "carbon_black black_carbon",
     "nuclei surface"},
    {"absorption", DIMENSION_PER_LENGTH, "absorp absorb extinction kappa opacity _k_abs_",
     "kappat kappaeff absorbed curvature wavenumber wave_number surface area"},
    {"scattering", DIMENSION_PER_LENGTH, "scatter _sigma_s_ _sigmas_", ""},
    {"pressure", DIMENSION_PRESSURE, "pressure druck pression _pres_ _press_ __p_ __p0_ __ptot",
     "_dynamic coefficient drop loss partial vapor vapour saturation _tau modulus _dp_ _delta"},
    {0},
};

const char series_parts[] =
    "_time_ timestep _step_ _iter_ _iteration_ _run_ _case_ _solution_ _soln_ "
    "_frame_ _snapshot_ _cycle_ _crank _zeit_";

const char fds_titles[] = "TEMPERATURE";

const char statistic_parts[] = "rms_ _rms prime2mean variance _var_ _std stdev _sd_ deviation "
                               "uncertainty error _err_ fluctuat";
const char irrelevant_parts[] =
    "residual _rate rate_ _rr_ _wdot source flux grad _ddt diffus _diffl_ _diffeff_ production "
    "consumption "
    "sensitivity temperature _temp_ enthalpy velocity shear stress number diameter liquid yield";
