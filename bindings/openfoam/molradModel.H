// The radiation model `molrad`. See doc/openfoam-coupling.md.
// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef molradModel_H
#define molradModel_H

#include "molradCase.H"
#include "radiationModel.H"

namespace Foam
{
namespace radiation
{

class molradModel : public radiationModel
{
public:
  TypeName("molrad");

  explicit molradModel(const volScalarField &T);
  molradModel(const dictionary &dict, const volScalarField &T);

  void correct() override;
  void calculate() override;
  bool read() override;

  // The gas gains Ru - Rp T^4, in W/m^3.
  tmp<volScalarField> Rp() const override;
  tmp<volScalarField::Internal> Ru() const override;

  label nBands() const override
  {
    return 1;
  }

private:
  // What a part of the medium absorbs, in 1/m, and emits, in W/m^3.
  struct grayPart {
    scalarField absorption, emission;
  };

  void readCoeffs();
  void setUp();
  void solveIfNeverSolved() const;
  void setInCells(const char *name, const scalarField &values);
  void setUnlessZero(const char *name, const scalarField &values);
  void setComposition();
  grayPart particles() const;
  void setGrayMedium(const grayPart &particles);
  bool findForWall(const polyPatch &patch, const char *quantity, scalar &value) const;
  void setWalls();
  void takeSource(const grayPart &particles);
  void takeFluxes();
  void report(double seconds) const;
  void warnOnce(const std::string &text);

  volScalarField G_ = newField("G", dimPower / dimArea, IOobject::AUTO_WRITE);
  volScalarField qr_ = newField("qr", dimPower / dimArea, IOobject::AUTO_WRITE);
  volScalarField qin_ = newField("qin", dimPower / dimArea, IOobject::AUTO_WRITE);

  // Of the last solve. They are registered, so that they follow a mesh that changes. Ru_ leaves out
  // the E of OpenFOAM's model, which follows the flame between solves.
  volScalarField Rp_ = newField("molrad:Rp", dimPower / dimVolume / pow4(dimTemperature));
  volScalarField Ru_ = newField("molrad:Ru", dimPower / dimVolume);

  volScalarField newField(const word &name, const dimensionSet &dimensions,
                          IOobject::writeOption write = IOobject::NO_WRITE) const;

  word absorption_; // auto, molrad or OpenFOAM
  bool printsSummary_ = false;
  molradKeys keys_;

  std::unique_ptr<molradCase> case_;
  bool isStale_ = true; // the mesh or the keys have changed since the case was made
  bool usesFoamGas_ = false;
  wordHashSet fieldsSet_;
  HashSet<std::string, string::hasher> said_;
};

} // namespace radiation
} // namespace Foam

#endif
