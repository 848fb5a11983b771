#include "input/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "input/species.h"

/* Names are compared in lower case, by their letters and digits alone. */
static const struct quantity {
  const char *meaning;
  enum dimension dimension;
  const char *names;
} quantities[] = {
    {"x", DIMENSION_LENGTH, "x xcoordinate coordinatex xcoord coordx xpos xposition points0 cx"},
    {"y", DIMENSION_LENGTH, "y ycoordinate coordinatey ycoord coordy ypos yposition points1 cy"},
    {"z", DIMENSION_LENGTH, "z zcoordinate coordinatez zcoord coordz zpos zposition points2 cz"},
    {"r", DIMENSION_LENGTH,
     "r radius radial radialcoordinate radialposition radialdistance coordinater rpos"},
    {"axial", DIMENSION_LENGTH, "axial axialcoordinate axialposition axialdistance height hab"},
    {"position", DIMENSION_LENGTH, "position pos distance grid arclength curvelength"},
    {"temperature", DIMENSION_TEMPERATURE,
     "t temp temperature temperatur statictemperature tmean meantemperature tavg tg tgas gastemp "
     "gastemperature tw twall walltemp walltemperature"},
    {"pressure", DIMENSION_PRESSURE, "absolutepressure pressureabsolute abspressure pabs"},
    {"bare pressure", DIMENSION_PRESSURE, "p pressure staticpressure"},
    {"soot", DIMENSION_FRACTION, "soot fv sootfv fvsoot sootvolumefraction volumefractionofsoot"},
    {"absorption", DIMENSION_PER_LENGTH, "absorption absorptioncoefficient kappa"},
    {"scattering", DIMENSION_PER_LENGTH, "scattering scatteringcoefficient"},
    {"asymmetry", DIMENSION_NONE, "asymmetry asymmetryfactor"},
    {"emissivity", DIMENSION_FRACTION, "emissivity wallemissivity emittance eps"},
    {"div_q", DIMENSION_POWER_DENSITY, "divq divqr"},
    {"emission", DIMENSION_POWER_DENSITY, "emission"},
    {"incident_radiation", DIMENSION_FLUX, "incidentradiation g"},
    {"incident_flux", DIMENSION_FLUX,
     "incidentflux incidentheatflux surfaceincidentradiation irradiation qin qinc qincident"},
    {"net_flux", DIMENSION_FLUX, "netflux netheatflux qnet"},
    {"total_flux", DIMENSION_FLUX, "totalflux totalheatflux"},
    {"q_x", DIMENSION_FLUX, "qx"},
    {"q_y", DIMENSION_FLUX, "qy"},
    {"q_z", DIMENSION_FLUX, "qz"},
    {"q_r", DIMENSION_FLUX, "qr"},
    {"heat_flux", DIMENSION_FLUX, "heatflux wallheatflux"},
    {"coolant_temperature", DIMENSION_TEMPERATURE, "coolanttemperature tcoolant"},
    {"heat_transfer_coefficient", DIMENSION_HEAT_TRANSFER, "heattransfercoefficient htc"},
    {"heat_source", DIMENSION_POWER_DENSITY, "heatsource heatrelease heatreleaserate qdot hrr"},
    {"conductivity", DIMENSION_CONDUCTIVITY, "conductivity thermalconductivity"},
    {"volumetric_heat_capacity", DIMENSION_HEAT_CAPACITY, "volumetricheatcapacity rhocp"},
    {"u_x", DIMENSION_VELOCITY, "ux u0 vx velocity0 velocityx xvelocity"},
    {"u_y", DIMENSION_VELOCITY, "uy u1 vy velocity1 velocityy yvelocity"},
    {"u_z", DIMENSION_VELOCITY, "uz u2 vz velocity2 velocityz zvelocity axialvelocity"},
    {"u_r", DIMENSION_VELOCITY, "ur vr radialvelocity"},
    {"mask", DIMENSION_NONE, "vtkvalidpointmask"},
    {"wall", DIMENSION_NONE, "wall"},
};

static const struct spelling {
  const char *unit; /* as unit_find knows it; NULL for a pure number */
  enum fractions basis;
  const char *names;
} spellings[] = {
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
    {"Pa", FRACTIONS_UNSTATED, "pa pascal"},
    {"kPa", FRACTIONS_UNSTATED, "kpa"},
    {"bar", FRACTIONS_UNSTATED, "bar bara"},
    {"atm", FRACTIONS_UNSTATED, "atm"},
    {"psi", FRACTIONS_UNSTATED, "psi psia"},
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
    {NULL, FRACTIONS_MOLE, "mol/mol kmol/kmol v/v molefraction"},
    {NULL, FRACTIONS_MASS, "kg/kg g/g w/w massfraction"},
};

/* What may stand before or after a species. Longer ones come first. */
static const struct {
  const char *word;
  enum fractions basis;
} basis_words[] = {
    {"molefractionof", FRACTIONS_MOLE},
    {"massfractionof", FRACTIONS_MASS},
    {"molefraction", FRACTIONS_MOLE},
    {"massfraction", FRACTIONS_MASS},
    {"molarfraction", FRACTIONS_MOLE},
    {"volumefraction", FRACTIONS_MOLE},
    {"molef", FRACTIONS_MOLE},
    {"massf", FRACTIONS_MASS},
    {"x", FRACTIONS_MOLE},
    {"y", FRACTIONS_MASS},
};

static bool
is_listed(const char *names, const char *name)
{
  while (*names) {
    const size_t length = strcspn(names, " ");
    if (span_is((struct span){names, names + length}, name))
      return true;
    names += length + (names[length] == ' ');
  }
  return false;
}

static const struct spelling *
find_spelling(const char *name)
{
  char joined[HEADING_SIZE] = {0};
  for (size_t length = 0; *name && length + 1 < sizeof joined; name++)
    if (*name != ' ' && *name != '_')
      joined[length++] = *name;
  for (size_t i = 0; i < COUNT_OF(spellings); i++)
    if (is_listed(spellings[i].names, joined))
      return &spellings[i];
  return NULL;
}

const struct unit *
table_unit_find(const char *name)
{
  static const struct unit pure_number = {"-", DIMENSION_NONE, 1.0, 0.0};
  const struct spelling *spelling = find_spelling(name);
  if (!spelling)
    return unit_find(name);
  return spelling->unit ? unit_find(spelling->unit) : &pure_number;
}

bool
unit_suits(const struct unit *unit, enum dimension dimension)
{
  return unit && (unit->dimension == dimension ||
                  (unit->dimension == DIMENSION_NONE && dimension == DIMENSION_FRACTION));
}

enum fractions
unit_basis(const char *name)
{
  const struct spelling *spelling = find_spelling(name);
  return spelling ? spelling->basis : FRACTIONS_UNSTATED;
}

static void
copy_span(char copy[HEADING_SIZE], struct span span)
{
  span = span_trim(span);
  (void)snprintf(copy, HEADING_SIZE, "%.*s", (int)fewer(span_length(span), HEADING_SIZE - 1),
                 span.start);
}

/* The text after `word`, whose letters may be set apart by punctuation; NULL if it is not there. */
static const char *
skip_word(const char *text, const char *word)
{
  for (; *word; word++, text++) {
    text += strspn(text, " _-.:([");
    if (tolower((unsigned char)*text) != *word)
      return NULL;
  }
  return text + strspn(text, " _-.:([])");
}

static const struct quantity *
find_quantity(const char *name)
{
  char joined[HEADING_SIZE] = {0};
  for (size_t length = 0; *name; name++)
    if (!strchr(" _-.:()", *name))
      joined[length++] = *name;
  for (size_t i = 0; i < COUNT_OF(quantities); i++)
    if (is_listed(quantities[i].names, joined))
      return &quantities[i];
  return NULL;
}

/* In capitals, with subscript digits as plain ones, and the letter O for a zero typed in its place.
 */
static void
spell_species(struct span name, char spelled[HEADING_SIZE])
{
  const bool bracketed = memchr(name.start, '(', span_length(name)) != NULL;
  while (name.end > name.start && strchr(bracketed ? " _-.([" : " _-.([])", name.end[-1]))
    name.end--;
  size_t length = 0;
  for (const char *at = name.start; at < name.end; at++) {
    const bool subscript = strncmp(at, "₀", 2) == 0 && at + 2 < name.end;
    at += subscript ? 2 : 0;
    spelled[length++] = (char)(subscript ? '0' + (*at - "₀"[2]) : toupper((unsigned char)*at));
  }
  spelled[length] = '\0';
  if (strcmp(spelled, "H20") == 0 || strcmp(spelled, "C02") == 0)
    *strchr(spelled, '0') = 'O';
}

static bool
take_species(struct span name, enum fractions basis, struct heading *heading)
{
  char spelled[HEADING_SIZE] = {0};
  spell_species(name, spelled);
  /* Alone, these letters are far more often something else than an atom. */
  const bool other_use = basis == FRACTIONS_UNSTATED && is_listed("C F S", spelled);
  if (other_use || species_molar_mass(spelled) == 0.0)
    return false;
  memcpy(heading->meaning, spelled, sizeof spelled);
  heading->is_species = true;
  heading->basis = basis;
  return true;
}

static bool
recognise_species(const char *name, struct heading *heading)
{
  if (take_species(span_of(name), FRACTIONS_UNSTATED, heading))
    return true;
  for (size_t i = 0; i < COUNT_OF(basis_words); i++)
    for (const char *at = name; *at; at++) {
      const char *rest = skip_word(at, basis_words[i].word);
      if (rest && (at == name || !*rest) &&
          take_species(at == name ? span_of(rest) : (struct span){name, at}, basis_words[i].basis,
                       heading))
        return true;
    }
  return false;
}

/* A suffix counts as a unit only if it suits the name before it. */
static bool
recognise(const char *name, const struct unit *suffix, struct heading *heading)
{
  const struct quantity *quantity = find_quantity(name);
  if (suffix && !unit_suits(suffix, quantity ? quantity->dimension : DIMENSION_FRACTION))
    return false;
  if (!quantity)
    return recognise_species(name, heading);
  copy_span(heading->meaning, span_of(quantity->meaning));
  return true;
}

/* Splits `r [mm]` and `T (K)`; the closing bracket may have been cut off. */
static bool
split_at_bracket(const char *text, char name[HEADING_SIZE], char unit[HEADING_SIZE])
{
  const char *opening = strchr(text, '[') ? strrchr(text, '[') : strrchr(text, '(');
  if (!opening)
    return false;
  const char *closing = opening + strcspn(opening, *opening == '[' ? "]" : ")");
  if (*closing && closing[1])
    return false;
  copy_span(name, (struct span){text, opening});
  copy_span(unit, (struct span){opening + 1, closing});
  return true;
}

/* Splits `x_m`, `T/K`, `T in K`, `T°C` and `CO2%`, at the first place that leaves a unit. */
static bool
split_at_suffix(const char *text, char name[HEADING_SIZE], char unit[HEADING_SIZE])
{
  for (const char *at = text + (*text != '\0'); *at; at++) {
    const size_t gap = strncasecmp(at, " in ", 4) == 0 ? 4 : strspn(at, " _/,");
    const bool starts_unit = gap || *at == '%' || span_starts_with(span_of(at), "°");
    if (starts_unit && strcmp(at + gap, "1") != 0 && table_unit_find(at + gap)) {
      copy_span(name, (struct span){text, at});
      copy_span(unit, span_of(at + gap));
      return true;
    }
  }
  return false;
}

/* Y_FUEL is a mass fraction, though of no known formula; Y_CO2_rms and y_plus are not. */
static void
recognise_unknown_species(const char *name, struct heading *heading)
{
  if (strncasecmp(name, "Y_", 2) != 0 || strpbrk(name + 2, "_ ") ||
      is_listed("plus star velocity vel rms", name + 2))
    return;
  spell_species(span_of(name + 2), heading->meaning);
  heading->is_species = true;
  heading->basis = FRACTIONS_MASS;
}

/* Wrapped cells hold line ends, and East Asian keyboards type wide brackets. */
static void
simplify_punctuation(char *text)
{
  static const struct {
    const char *written;
    char plain;
  } marks[] = {{"\n", ' '}, {"\u00A0", ' '}, {"（", '('}, {"）", ')'}, {"［", '['}, {"］", ']'}};
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    for (char *at = text; (at = strstr(at, marks[i].written));) {
      const char *rest = at + strlen(marks[i].written);
      *at++ = marks[i].plain;
      memmove(at, rest, strlen(rest) + 1);
    }
}

struct heading
heading_parse(struct span text)
{
  struct heading heading = {0};
  char whole[HEADING_SIZE] = {0};
  char name[HEADING_SIZE] = {0};
  copy_span(whole, text);
  simplify_punctuation(whole);

  const bool bracketed = split_at_bracket(whole, name, heading.unit);
  if (!(bracketed && table_unit_find(heading.unit)) && recognise(whole, NULL, &heading)) {
    heading.unit[0] = '\0'; /* the brackets are part of the name, as in X(CO2) and CH2(S) */
  } else if (bracketed) {
    if (!recognise(name, NULL, &heading))
      recognise_unknown_species(name, &heading);
  } else if (split_at_suffix(whole, name, heading.unit)) {
    heading.unit_is_suffix = true;
    (void)recognise(name, table_unit_find(heading.unit), &heading);
  } else {
    recognise_unknown_species(whole, &heading);
  }
  return heading;
}

void
heading_set_unit(struct heading *heading, struct span cell)
{
  if (span_length(cell) >= 2 && strchr("[(", *cell.start) && strchr("])", cell.end[-1]))
    cell = (struct span){cell.start + 1, cell.end - 1};
  if (span_length(cell) == 0 || span_is(cell, "-"))
    return;
  copy_span(heading->unit, cell);
  heading->unit_is_suffix = false;
}

bool
heading_is_familiar(const struct heading *heading)
{
  return heading->is_species ? is_listed("H2O CO2 CO CH4", heading->meaning)
                             : heading->meaning[0] != '\0';
}
