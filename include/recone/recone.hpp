// The whole library but for files (io/) and exact arithmetic (rational.hpp).
#pragma once

// Programs that include only this header may rely on these parts of Eigen.
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SparseCholesky>

#include "recone/algorithms/choose.hpp"
#include "recone/algorithms/custom_problem.hpp"
#include "recone/algorithms/is_bounded.hpp"
#include "recone/algorithms/recession_cone.hpp"
#include "recone/algorithms/resume.hpp"
#include "recone/algorithms/solve.hpp"
#include "recone/algorithms/verify.hpp"
#include "recone/geometry/distance.hpp"
#include "recone/geometry/hull.hpp"
#include "recone/geometry/section.hpp"
#include "recone/problems/cvp_scalarization.hpp"
#include "recone/problems/lvp_scalarization.hpp"
#include "recone/problems/qvp_scalarization.hpp"
#include "recone/problems/sdvp_scalarization.hpp"
#include "recone/problems/window.hpp"
#include "recone/projection/convex_projection.hpp"
#include "recone/projection/polyhedral_projection.hpp"
#include "recone/projection/polyhedron_projection.hpp"

#ifdef RECONE_COMPILED
#include "recone/compiled/solvers.hpp"
#endif
