// What counts as feasible and as optimal, for the checker, the lowerings and the solvers alike.
// docs/proofs.md states the same for users.
#pragma once

namespace myrmex::core {

/// By how much a solution may miss a row or a bound. It is below 1, so whole rows are exact.
constexpr double kTolerance = 1e-6;

/// A row may also be missed by this share of the sizes of its continuous terms, since their values
/// are doubles, and those come no closer.
constexpr double kResolution = 0x1p-51;
/// But by no more than kTolerance times this plus the limit, or far enough out any row would hold.
constexpr double kMostCoarseness = 10;

/// With costs on continuous variables, a solution is optimal if none is better by more than this
/// share of its objective. Otherwise there is no gap.
constexpr double kOptimalityGap = 1e-6;

}  // namespace myrmex::core
