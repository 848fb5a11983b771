#include "molradModel.H"

#include "addToRunTimeSelectionTable.H"
#include "basicSpecieMixture.H"
#include "basicThermo.H"
#include "boundaryRadiationProperties.H"
#include "clockValue.H"
#include "inletOutletFvPatchFields.H"
#include "localIOdictionary.H"
#include "physicoChemicalConstants.H"
#include "scatterModel.H"
#include "stringOps.H"

#include <regex>

namespace Foam
{
namespace radiation
{

defineTypeNameAndDebug(molradModel, 0);
addToRadiationRunTimeSelectionTables(molradModel);

namespace
{

const char *const radiatingSpecies[] = {"H2O", "CO2", "CO", "CH4"};

// W/m^2: 4 sigma T^4
tmp<scalarField>
blackbody(const volScalarField &T)
{
  return 4 * constant::physicoChemical::sigma.value() * pow4(T.primitiveField());
}

const basicThermo *
thermoOf(const volScalarField &T)
{
  return T.mesh().findObject<basicThermo>(IOobject::groupName(basicThermo::dictName, T.group()));
}

const basicSpecieMixture *
mixtureOf(const volScalarField &T)
{
  return dynamic_cast<const basicSpecieMixture *>(thermoOf(T));
}

// Mechanisms differ in letter case. -1 if there is no such species.
label
findSpecies(const volScalarField &T, const std::string &name)
{
  if (const basicSpecieMixture *mixture = mixtureOf(T))
    forAll(mixture->species(), i)
    {
      if (stringOps::upper(mixture->species()[i]) == name)
        return i;
    }
  return -1;
}

// The mass fraction that a soot model or the mechanism provides, or nullptr.
const volScalarField *
findSoot(const volScalarField &T)
{
  for (const char *name : {"SOOT", "C(S)"})
    if (findSpecies(T, name) >= 0)
      return &mixtureOf(T)->Y(findSpecies(T, name));
  const auto *soot = T.mesh().findObject<volScalarField>("soot");
  return soot && soot->dimensions().dimensionless() && thermoOf(T) ? soot : nullptr;
}

// What lies beyond an opening has the temperature of the gas that would enter there. The gas that
// leaves is seldom opaque, so a black surface at its temperature would heat the domain.
const scalarField &
radiatingTemperature(const fvPatchScalarField &T, const bool isOpen)
{
  const auto *opening = isOpen ? isA<inletOutletFvPatchScalarField>(T) : nullptr;
  return opening ? opening->refValue() : T;
}

// Walls and clouds use these fields before the first solve of a restart. Only the values are read,
// as the boundary conditions may belong to another radiation model.
void
restore(const std::initializer_list<volScalarField *> fields)
{
  for (volScalarField *field : fields) {
    const fvMesh &mesh = field->mesh();
    IOobject file(field->name(), mesh.time().timeName(), mesh, IOobject::MUST_READ,
                  IOobject::NO_WRITE, false);
    if (!file.typeHeaderOk<volScalarField>(true))
      continue;
    const localIOdictionary dict(file, volScalarField::typeName);
    field->primitiveFieldRef() = scalarField("internalField", dict, mesh.nCells());
    for (const fvPatch &patch : mesh.boundary()) {
      const dictionary *own = dict.subDict("boundaryField").findDict(patch.name());
      if (own && own->found("value"))
        field->boundaryFieldRef()[patch.index()] == scalarField("value", *own, patch.size());
    }
  }
}

} // namespace

molradModel::molradModel(const volScalarField &T) : radiationModel(typeName, T)
{
  readCoeffs();
  restore({&G_, &qr_, &qin_});
}

molradModel::molradModel(const dictionary &dict, const volScalarField &T)
    : radiationModel(typeName, dict, T)
{
  readCoeffs();
  restore({&G_, &qr_, &qin_});
}

volScalarField
molradModel::newField(const word &name, const dimensionSet &dimensions,
                      const IOobject::writeOption write) const
{
  return volScalarField(IOobject(name, time_.timeName(), mesh_, IOobject::NO_READ, write), mesh_,
                        dimensionedScalar(dimensions, Zero));
}

void
molradModel::readCoeffs()
{
  const word absorption = coeffs_.getOrDefault<word>("absorption", "auto");
  if (absorption != "auto" && absorption != "molrad" && absorption != "OpenFOAM")
    FatalIOErrorInFunction(coeffs_) << "absorption is " << absorption
                                    << "; expected auto, molrad or OpenFOAM" << exit(FatalIOError);
  printsSummary_ = coeffs_.getOrDefault("printSummary", false);
  molradKeys keys = readMolradKeys(coeffs_);
  keys.erase("absorption");
  keys.erase("printSummary");
  if (keys.found("energy.solve"))
    FatalIOErrorInFunction(coeffs_)
        << "energy.solve does not apply, as OpenFOAM solves for the temperature"
        << exit(FatalIOError);
  isStale_ = isStale_ || absorption != absorption_ || keys != keys_;
  absorption_ = absorption;
  keys_ = keys;
}

bool
molradModel::read()
{
  if (!radiationModel::read())
    return false;
  readCoeffs();
  return true;
}

// Warnings that differ only in their numbers count as one.
void
molradModel::warnOnce(const std::string &text)
{
  static const std::regex number("[-+]?\\b[0-9][-+0-9.,e]*");
  if (said_.insert(std::regex_replace(text, number, "#")))
    Info << "molrad: warning: " << text.c_str() << endl;
}

void
molradModel::setUp()
{
  wordList absorbers;
  for (const char *name : radiatingSpecies)
    if (findSpecies(T_, name) >= 0 || keys_.found(std::string("medium.") + name))
      absorbers.append(name);
  if (findSoot(T_) || keys_.found("medium.soot"))
    absorbers.append("soot");
  if (keys_.found("medium.absorption"))
    absorbers.append("medium.absorption");
  usesFoamGas_ = absorption_ == "OpenFOAM" ||
                 (absorption_ == "auto" && absorbers.empty() && absorptionEmission_);
  if (usesFoamGas_ && (!absorptionEmission_ || absorptionEmission_->nBands() > 1))
    FatalIOErrorInFunction(*this)
        << "molrad can take the absorption only from a gray absorptionEmissionModel"
        << exit(FatalIOError);

  case_.reset();
  case_.reset(new molradCase(mesh_, keys_));
  fieldsSet_.clear();
  isStale_ = false;

  OStringStream text;
  if (usesFoamGas_)
    text << "molrad: the gas absorbs and emits as " << absorptionEmission_->type() << " says";
  else
    text << "molrad: the gas absorbs and emits by molrad's spectral model, with "
         << flatOutput(absorbers);
  for (const polyPatch &patch : mesh_.boundaryMesh())
    if (!case_->wallType(patch.index()).empty())
      text << "\n    " << patch.name() << ": " << case_->wallType(patch.index());
  if (said_.insert(text.str()))
    Info << text.str().c_str() << endl;
}

// A key under `medium` wins over OpenFOAM's field.
void
molradModel::setInCells(const char *name, const scalarField &values)
{
  if (!keys_.found(std::string("medium.") + name)) {
    case_->set(MOLRAD_CELLS, name, values);
    fieldsSet_.insert(name);
  }
}

void
molradModel::setUnlessZero(const char *name, const scalarField &values)
{
  if (fieldsSet_.found(name) || gMax(mag(values)) > 0)
    setInCells(name, values);
}

// The mechanism's own molar masses keep the mole fractions' sum at 1.
void
molradModel::setComposition()
{
  const basicThermo *thermo = thermoOf(T_);
  if (thermo)
    setInCells("pressure", thermo->p());
  if (const basicSpecieMixture *mixture = mixtureOf(T_)) {
    const auto moles = [mixture](const label i) {
      return max(mixture->Y(i).primitiveField(), scalar(0)) / mixture->W(i);
    };
    scalarField total(mesh_.nCells(), VSMALL);
    forAll(mixture->species(), i)
    {
      total += moles(i);
    }
    for (const char *name : radiatingSpecies)
      if (findSpecies(T_, name) >= 0)
        setInCells(name, moles(findSpecies(T_, name)) / total);
  }
  if (findSoot(T_) && !keys_.found("medium.soot")) {
    setInCells("density", thermo->rho()());
    setInCells("Y_soot", max(findSoot(T_)->primitiveField(), scalar(0)));
  }
}

molradModel::grayPart
molradModel::particles() const
{
  if (!absorptionEmission_)
    return {scalarField(mesh_.nCells(), Zero), scalarField(mesh_.nCells(), Zero)};
  const absorptionEmissionModel &model = *absorptionEmission_;
  return {scalarField(max(model.aDisp()().primitiveField(), scalar(0))),
          scalarField(max(model.eDisp()().primitiveField() * blackbody(T_) +
                              model.EDisp()().primitiveField(),
                          scalar(0)))};
}

// molrad's gray absorption emits 4 a sigma T^4, and the extra emission makes up the difference to
// OpenFOAM's 4 e sigma T^4 + E. sigmaEff is 3 sigma (1 - g), the transport coefficient of P1.
void
molradModel::setGrayMedium(const grayPart &particles)
{
  const scalarField black(blackbody(T_));
  scalarField absorption(particles.absorption);
  scalarField extra(particles.emission - absorption * black);
  if (usesFoamGas_) {
    const absorptionEmissionModel &model = *absorptionEmission_;
    const scalarField a(max(model.aCont()().primitiveField(), scalar(0)));
    const scalarField e(max(model.eCont()().primitiveField(), scalar(0)));
    absorption += a;
    extra += max((e - a) * black + model.ECont()().primitiveField(), -a * black);
  }
  if (keys_.found("medium.absorption") && gMax(absorption) > 0)
    FatalIOErrorInFunction(coeffs_)
        << "medium.absorption would replace the absorption of OpenFOAM's gas or particles"
        << exit(FatalIOError);
  setUnlessZero("absorption", absorption);
  setUnlessZero("extra_emission", extra);
  if (scatter_)
    setUnlessZero("scattering", max(scatter_->sigmaEff()().primitiveField() / 3, scalar(0)));
}

bool
molradModel::findForWall(const polyPatch &patch, const char *quantity, scalar &value) const
{
  for (const word &wall : {molradCase::wallName(patch), word("all")}) {
    const std::string key = "walls." + wall + '.' + quantity;
    if (!keys_.found(key))
      continue;
    if (!readScalar(keys_[key], value))
      FatalIOErrorInFunction(coeffs_)
          << key.c_str() << " is " << keys_[key].c_str()
          << "; expected a number without a unit. Give values that vary as boundary conditions."
          << exit(FatalIOError);
    return true;
  }
  return false;
}

void
molradModel::setWalls()
{
  scalarField temperature(mesh_.nBoundaryFaces(), Zero);
  scalarField emissivity(mesh_.nBoundaryFaces(), scalar(1));
  const boundaryRadiationProperties &properties = boundaryRadiationProperties::New(mesh_);
  for (const polyPatch &patch : mesh_.boundaryMesh()) {
    const label i = patch.index();
    const bool isOpen = case_->wallType(i) == "open";
    if (!isOpen && case_->wallType(i) != "wall")
      continue;
    const fvPatchScalarField &T = T_.boundaryField()[i];
    SubField<scalar> ownTemperature(temperature, patch.size(), patch.offset());
    SubField<scalar> ownEmissivity(emissivity, patch.size(), patch.offset());
    scalar given = 0;
    if (findForWall(patch, "temperature", given))
      ownTemperature = given;
    else if (T.size() == patch.size()) // an empty patch has no values
      ownTemperature = radiatingTemperature(T, isOpen);
    if (isOpen)
      continue;
    if (findForWall(patch, "emissivity", given)) {
      ownEmissivity = given;
      continue;
    }
    const scalarField transmissivity(properties.transmissivity(i, 0, nullptr, &T));
    if (gMin(transmissivity) >= 1) // it reflects nothing, like an opening
      continue;
    ownEmissivity = properties.emissivity(i, 0, nullptr, &T)();
    if (gMax(transmissivity) > 0)
      warnOnce("the wall " + patch.name() +
               " has a transmissivity, but molrad's walls reflect all that they do not absorb");
  }
  case_->set(MOLRAD_FACES, "temperature", temperature);
  case_->set(MOLRAD_FACES, "emissivity", emissivity);
}

// At the temperature of the solve, Ru - Rp T^4 is exactly the gas's part of -div q. A cloud takes
// its own part from G.
void
molradModel::takeSource(const grayPart &particles)
{
  scalarField &G = G_.primitiveFieldRef();
  G = case_->get(MOLRAD_CELLS, "incident_radiation");
  const scalarField T4(pow4(T_.primitiveField()) + SMALL);
  scalarField &Rp = Rp_.primitiveFieldRef();
  if (usesFoamGas_)
    Rp = 4 * constant::physicoChemical::sigma.value() *
         absorptionEmission_->eCont()().primitiveField();
  else
    Rp = (case_->get(MOLRAD_CELLS, "emission") - particles.emission) / T4;
  Rp = max(Rp, scalar(0));
  Ru_.primitiveFieldRef() =
      Rp * T4 - case_->get(MOLRAD_CELLS, "div_q") + particles.emission - particles.absorption * G;
  if (usesFoamGas_)
    Ru_.primitiveFieldRef() += absorptionEmission_->ECont()().primitiveField();
}

void
molradModel::takeFluxes()
{
  const scalarField net(case_->get(MOLRAD_FACES, "net_flux"));
  const scalarField incident(case_->get(MOLRAD_FACES, "incident_flux"));
  for (const fvPatch &patch : mesh_.boundary()) {
    const label i = patch.index();
    G_.boundaryFieldRef()[i] == G_.boundaryField()[i].patchInternalField()();
    if (case_->wallType(i) != "wall" && case_->wallType(i) != "open")
      continue;
    const label first = patch.patch().offset();
    qr_.boundaryFieldRef()[i] == scalarField(SubField<scalar>(net, patch.size(), first));
    qin_.boundaryFieldRef()[i] == scalarField(SubField<scalar>(incident, patch.size(), first));
  }
  G_.correctBoundaryConditions();
}

// The powers are those that OpenFOAM will see, on its own volumes and areas.
void
molradModel::report(const double seconds) const
{
  const grayPart cloud(particles());
  const scalarField loss(Rp_.primitiveField() * pow4(T_.primitiveField()) - Ru()().field() +
                         cloud.emission - cloud.absorption * G_.primitiveField());
  scalar intoWalls = 0;
  for (const fvPatch &patch : mesh_.boundary())
    intoWalls += sum(qr_.boundaryField()[patch.index()] * patch.magSf());
  reduce(intoWalls, sumOp<scalar>());
  const scalar lost = gSum(loss * mesh_.V().field());
  const double error = case_->number("accuracy.estimated");
  const bool omitsCells = std::isnan(case_->number("accuracy.monte_carlo"));
  Info << "molrad: the medium loses " << lost << " W, the boundary gains " << intoWalls << " W; "
       << case_->number("solver.directions") << " directions, "
       << case_->number("solver.total_gases") << " gray gases, " << case_->number("solver.sweeps")
       << " sweeps, " << std::round(1000 * seconds) / 1000 << " s";
  if (std::isnan(error))
    Info << "; no estimate of the error";
  else
    Info << "; estimated error " << std::round(1000 * error) / 10 << " %"
         << (omitsCells ? ", without that of the cells' size" : "");
  Info << endl;
  if (printsSummary_)
    Info << case_->summary().c_str() << endl;
}

void
molradModel::calculate()
{
  const clockValue start(clockValue::now());
  if (isStale_)
    setUp();
  const grayPart cloud(particles());
  setInCells("temperature", T_);
  if (!usesFoamGas_)
    setComposition();
  setGrayMedium(cloud);
  setWalls();
  for (const string &warning : case_->solve())
    warnOnce(warning);
  takeSource(cloud);
  takeFluxes();
  report(start.elapsedTime());
}

void
molradModel::correct()
{
  if (radiation_ && returnReduceOr(mesh_.changing())) {
    isStale_ = true;
    warnOnce("the mesh moves or changes, so molrad starts anew at each solve after a change. Set "
             "solver.quadrature and solver.estimate false in molradCoeffs to make that cheaper");
  }
  radiationModel::correct();
}

// Some solvers use the source before they first call correct(), which would leave the first step of
// a run or of a restart without radiation.
void
molradModel::solveIfNeverSolved() const
{
  if (radiation_ && !case_) {
    auto &model = const_cast<molradModel &>(*this);
    model.calculate();
    model.firstIter_ = false;
  }
}

tmp<volScalarField>
molradModel::Rp() const
{
  solveIfNeverSolved();
  return volScalarField::New("Rp", Rp_);
}

tmp<volScalarField::Internal>
molradModel::Ru() const
{
  solveIfNeverSolved();
  auto Ru = volScalarField::Internal::New("Ru", mesh_, dimensionedScalar(Ru_.dimensions(), Zero));
  Ru.ref().field() = Ru_.primitiveField();
  if (usesFoamGas_)
    Ru.ref().field() -= absorptionEmission_->ECont()().primitiveField();
  return Ru;
}

} // namespace radiation
} // namespace Foam
