// An OpenFOAM mesh with its patches, and the user's keys, as a molrad solver.
// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef molradCase_H
#define molradCase_H

#include "fvMesh.H"

#include <memory>
#include <string>

#include <molrad.h>

namespace Foam
{
namespace radiation
{

// The entries of a dictionary by their dotted names, with their values as YAML.
typedef HashTable<std::string, std::string, string::hasher> molradKeys;

molradKeys readMolradKeys(const dictionary &dict);

// Every rank makes the same calls. Whatever fails is a fatal error. A rank without cells, as in one
// region of a conjugate case, has no solver. Warnings, numbers and the summary are for the master.
class molradCase
{
public:
  molradCase(const fvMesh &mesh, const molradKeys &keys);
  molradCase(const molradCase &) = delete;
  void operator=(const molradCase &) = delete;
  ~molradCase();

  // The patch's name under `walls`.
  static word wallName(const polyPatch &patch);

  // wall, open, symmetry or periodic. Empty for a processor patch, and for one without faces.
  const word &wallType(const label patchi) const
  {
    return wallTypes_[patchi];
  }

  // The faces are all of the mesh's boundary faces, in their order.
  void set(molrad_location location, const char *name, const scalarField &values);
  tmp<scalarField> get(molrad_location location, const char *name) const;

  // Returns the warnings, with one for a solve that did not converge.
  List<string> solve();

  // Of the last solve. NaN if the summary has no such number.
  double number(const char *name) const;
  std::string summary() const;

private:
  void findWallTypes(const molradKeys &keys);
  void passMesh(molrad_case *problem) const;
  void passPatches(molrad_case *problem) const;
  void passRanks(molrad_case *problem);
  template <class Value> Value toMaster(const Value &own) const;

  const fvMesh &mesh_;
  wordList wallTypes_;
  labelList members_; // OpenFOAM's ranks that have cells, in the order of molrad's
  int communicator_;  // as a Fortran handle, if there are several
  molrad_solver *solver_;
};

} // namespace radiation
} // namespace Foam

#endif
