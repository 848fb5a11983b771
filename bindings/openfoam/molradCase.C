#include "molradCase.H"

#include "cyclicACMIPolyPatch.H"
#include "cyclicPolyPatch.H"
#include "emptyPolyPatch.H"
#include "processorCyclicPolyPatch.H"
#include "symmetryPlanePolyPatch.H"
#include "symmetryPolyPatch.H"
#include "wallPolyPatch.H"
#include "wedgePolyPatch.H"

#include <cfenv>
#include <limits>
#include <vector>

#include <mpi.h>

namespace Foam
{
namespace radiation
{
namespace
{

// OpenFOAM traps floating-point exceptions, but molrad computes with infinities.
class withoutTraps
{
public:
  withoutTraps()
  {
    std::feholdexcept(&saved_);
  }
  ~withoutTraps()
  {
    std::fesetenv(&saved_);
  }

private:
  std::fenv_t saved_;
};

template <class Function, class... Arguments>
void
call(Function function, Arguments... arguments)
{
  const withoutTraps guard;
  molrad_error error;
  if (function(arguments..., &error) != MOLRAD_OK)
    FatalErrorIn("molrad") << error.message << exit(FatalError);
}

void
setKey(molrad_case *problem, const std::string &key, const std::string &value)
{
  call(molrad_case_set, problem, key.c_str(), value.c_str());
}

// A list (1 2 3) becomes [1, 2, 3]. OpenFOAM splits 4x4 into a number and a word, so a word that
// follows a number is joined to it again.
std::string
asYaml(const ITstream &tokens)
{
  OStringStream text;
  text.precision(15);
  label depth = 0;
  forAll(tokens, i)
  {
    const token &next = tokens[i];
    const bool closes = next.isPunctuation(token::END_LIST);
    if (i && !closes && !tokens[i - 1].isPunctuation(token::BEGIN_LIST) &&
        !(tokens[i - 1].isNumber() && next.isWord()))
      text << (depth ? ", " : " ");
    if (closes || next.isPunctuation(token::BEGIN_LIST)) {
      text << (closes ? ']' : '[');
      depth += closes ? -1 : 1;
    } else if (next.isStringType()) {
      text << next.stringToken().c_str();
    } else {
      text << next;
    }
  }
  return text.str();
}

void
addKeys(const dictionary &dict, const std::string &prefix, molradKeys &keys)
{
  for (const entry &item : dict) {
    if (item.isDict())
      addKeys(item.dict(), prefix + item.keyword() + '.', keys);
    else
      keys.set(prefix + item.keyword(), asYaml(item.stream()));
  }
}

// The other side of a periodic pair, or nullptr.
const polyPatch *
partnerOf(const polyPatch &patch)
{
  if (const auto *cyclic = isA<cyclicPolyPatch>(patch))
    return &cyclic->neighbPatch();
  if (const auto *cyclic = isA<cyclicAMIPolyPatch>(patch))
    return &cyclic->neighbPatch();
  return nullptr;
}

word
wallTypeOf(const polyPatch &patch)
{
  if (isA<cyclicACMIPolyPatch>(patch) || patch.type() == "overset")
    FatalErrorIn("molrad") << "The patch " << patch.name() << " has the type " << patch.type()
                           << ", through which molrad cannot pass radiation." << exit(FatalError);
  if (isA<symmetryPlanePolyPatch>(patch) || isA<symmetryPolyPatch>(patch) ||
      isA<wedgePolyPatch>(patch) || isA<emptyPolyPatch>(patch))
    return "symmetry";
  return partnerOf(patch) ? "periodic" : isA<wallPolyPatch>(patch) ? "wall" : "open";
}

// The patch that has these faces in the undivided mesh, or -1 if they are internal there.
label
physicalPatch(const polyPatch &patch)
{
  if (const auto *cyclic = isA<processorCyclicPolyPatch>(patch))
    return cyclic->referPatchID();
  return isA<processorPolyPatch>(patch) ? -1 : patch.index();
}

} // namespace

molradKeys
readMolradKeys(const dictionary &dict)
{
  molradKeys keys;
  addKeys(dict, "", keys);
  return keys;
}

molradCase::molradCase(const fvMesh &mesh, const molradKeys &keys)
    : mesh_(mesh), wallTypes_(mesh.boundaryMesh().size()), communicator_(0), solver_(nullptr)
{
  labelList cellCounts(UPstream::nProcs(), mesh.nCells());
  Pstream::allGatherList(cellCounts);
  members_ = ListOps::findIndices(cellCounts, [](const label count) { return count > 0; });
  findWallTypes(keys);
  if (!mesh.nCells())
    return;
  const std::unique_ptr<molrad_case, void (*)(molrad_case *)> problem(molrad_case_create(),
                                                                      molrad_case_destroy);
  if (!problem)
    throw std::bad_alloc();
  setKey(problem.get(), "geometry.unit", "m");
  // A process of OpenFOAM is given one core.
  if (!hasEnv("OMP_NUM_THREADS"))
    setKey(problem.get(), "solver.threads", "1");
  passMesh(problem.get());
  passPatches(problem.get());
  for (const std::string &key : keys.sortedToc())
    setKey(problem.get(), key, keys[key]);
  if (members_.size() > 1)
    passRanks(problem.get());
  call(molrad_solver_create, problem.get(), &solver_);
}

molradCase::~molradCase()
{
  molrad_solver_destroy(solver_);
  int hasEnded = 0;
  if (solver_ && members_.size() > 1 && MPI_Finalized(&hasEnded) == MPI_SUCCESS && !hasEnded) {
    MPI_Comm communicator = MPI_Comm_f2c(communicator_);
    MPI_Comm_free(&communicator);
  }
}

// A dot would divide a key, and `all` stands for every wall.
word
molradCase::wallName(const polyPatch &patch)
{
  word name(patch.name());
  name.replaceAll(".", "_");
  return name == "all" ? word("all_") : name;
}

// OpenFOAM's labels and scalars may have other sizes than int and double.
void
molradCase::passMesh(molrad_case *problem) const
{
  std::vector<double> coordinates;
  coordinates.reserve(3 * size_t(mesh_.nPoints()));
  for (label i = 0; i < mesh_.nPoints(); i++)
    coordinates.insert(coordinates.end(), mesh_.points()[i].cbegin(), mesh_.points()[i].cend());
  call(molrad_case_set_vertices, problem, coordinates.data(), size_t(3), size_t(mesh_.nPoints()));

  std::vector<int> counts;
  std::vector<int> corners;
  for (const face &each : mesh_.faces()) {
    counts.push_back(int(each.size()));
    corners.insert(corners.end(), each.cbegin(), each.cend());
  }
  const std::vector<int> owner(mesh_.faceOwner().cbegin(), mesh_.faceOwner().cend());
  const std::vector<int> neighbour(mesh_.faceNeighbour().cbegin(), mesh_.faceNeighbour().cend());
  call(molrad_case_set_faces, problem, counts.data(), corners.data(), owner.data(), owner.size(),
       neighbour.data(), neighbour.size());
}

void
molradCase::findWallTypes(const molradKeys &keys)
{
  const polyBoundaryMesh &patches = mesh_.boundaryMesh();
  labelList sizes(patches.nNonProcessor(), Zero);
  for (const polyPatch &patch : patches)
    if (physicalPatch(patch) >= 0)
      sizes[physicalPatch(patch)] += patch.size();
  Pstream::listCombineReduce(sizes, plusEqOp<label>());

  forAll(sizes, i)
  {
    const std::string key = "walls." + wallName(patches[i]) + ".type";
    if (sizes[i])
      wallTypes_[i] = keys.found(key) ? word(keys[key]) : wallTypeOf(patches[i]);
  }
}

void
molradCase::passPatches(molrad_case *problem) const
{
  const polyBoundaryMesh &patches = mesh_.boundaryMesh();
  for (const polyPatch &patch : patches) {
    const label physical = physicalPatch(patch);
    if (physical < 0 || wallTypes_[physical].empty())
      continue;
    const word name(wallName(patches[physical]));
    call(molrad_case_name_face_range, problem, name.c_str(), int(patch.start()),
         size_t(patch.size()));
    if (physical != patch.index())
      continue;
    const std::string key = "walls." + name;
    const word &type = wallTypes_[physical];
    setKey(problem, key + ".type", type);
    if (type == "periodic" && partnerOf(patch))
      setKey(problem, key + ".partner", '"' + wallName(*partnerOf(patch)) + '"');
  }
}

// OpenFOAM keeps its communicators to itself, and its world may be only a part of MPI's.
void
molradCase::passRanks(molrad_case *problem)
{
  // This marks the mesh as a part, even if it shares no face.
  const label next = members_.fcIndex(members_.find(UPstream::myProcNo()));
  call(molrad_case_share_face_range, problem, int(next), int(mesh_.nInternalFaces()), size_t(0));
  for (const polyPatch &patch : mesh_.boundaryMesh())
    if (physicalPatch(patch) < 0 && patch.size())
      call(molrad_case_share_face_range, problem,
           int(members_.find(refCast<const processorPolyPatch>(patch).neighbProcNo())),
           int(patch.start()), size_t(patch.size()));

  std::vector<int> ranks;
  for (const label rank : members_)
    ranks.push_back(UPstream::baseProcNo(UPstream::worldComm, rank));
  MPI_Group all;
  MPI_Group own;
  MPI_Comm communicator;
  MPI_Comm_group(MPI_COMM_WORLD, &all);
  MPI_Group_incl(all, int(ranks.size()), ranks.data(), &own);
  MPI_Comm_create_group(MPI_COMM_WORLD, own, 0, &communicator);
  MPI_Group_free(&own);
  MPI_Group_free(&all);
  communicator_ = MPI_Comm_c2f(communicator);
  call(molrad_case_set_communicator, problem, communicator_);
}

void
molradCase::set(const molrad_location location, const char *name, const scalarField &values)
{
  std::vector<double> copy(values.cbegin(), values.cend());
  copy.reserve(1); // molrad refuses a null pointer
  if (solver_)
    call(molrad_solver_set, solver_, location, name, copy.data(), copy.size());
}

tmp<scalarField>
molradCase::get(const molrad_location location, const char *name) const
{
  if (!solver_)
    return tmp<scalarField>::New();
  std::vector<double> values(molrad_solver_count(solver_, location));
  values.reserve(1);
  call(molrad_solver_get, solver_, location, name, values.data(), values.size());
  auto field = tmp<scalarField>::New(label(values.size()));
  std::copy(values.cbegin(), values.cend(), field.ref().begin());
  return field;
}

template <class Value>
Value
molradCase::toMaster(const Value &own) const
{
  if (members_.first() == UPstream::masterNo())
    return own;
  List<Value> all(UPstream::nProcs(), own);
  Pstream::gatherList(all);
  return all[members_.first()];
}

List<string>
molradCase::solve()
{
  if (!solver_)
    return toMaster(List<string>());
  const withoutTraps guard;
  DynamicList<string> warnings;
  molrad_error error;
  const molrad_status status = molrad_solver_solve(solver_, &error);
  if (status == MOLRAD_ECONVERGENCE)
    warnings.append(error.message);
  else if (status != MOLRAD_OK)
    FatalErrorIn("molrad") << error.message << exit(FatalError);
  for (size_t i = 0; const char *text = molrad_result_warning(molrad_solver_result(solver_), i);
       i++)
    warnings.append(text);
  return toMaster(List<string>(std::move(warnings)));
}

double
molradCase::number(const char *name) const
{
  const withoutTraps guard;
  double value = 0;
  if (!solver_ ||
      molrad_result_number(molrad_solver_result(solver_), name, &value, nullptr) != MOLRAD_OK)
    value = std::numeric_limits<double>::quiet_NaN();
  return toMaster(value);
}

std::string
molradCase::summary() const
{
  const withoutTraps guard;
  return toMaster(string(solver_ ? molrad_result_text(molrad_solver_result(solver_)) : ""));
}

} // namespace radiation
} // namespace Foam
