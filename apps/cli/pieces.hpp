// The groups of scans that nothing ties together, and the places in doubt, as `refine` and `slam` report them.
#pragma once

#include <vector>

#include "cli/output.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/report.hpp"

namespace scanfactor::cli {

/// A long recording could fill the screen with warnings of one kind. The rest are in `--json`.
inline constexpr std::size_t most_warnings_of_a_kind = 50;

/// What a bundle adjustment may move. The other pieces lie where a guess has put them, and would pull at wrong planes.
std::vector<bool> in_largest_piece(const Refinement& result);
/// Each piece as a list of names.
Json pieces_as_json(const Refinement& result, const ScanSequence& scans);
/// `tie` is what is missing, such as "trusted overlap".
void warn_of_pieces(const Refinement& result, const ScanSequence& scans, const std::string& tie);
/// Its scans' names and its verdict.
Json pair_as_json(const PairVerdict& pair, const ScanSequence& scans);

/// Each names the place by its scans and its position.
void warn_of_doubtful_places(const Refinement& result, const ScanSequence& scans);
Json doubts_as_json(const Refinement& result, const ScanSequence& scans);
std::vector<Report::Doubt> doubts_for_report(const Refinement& result, const ScanSequence& scans);

}  // namespace scanfactor::cli
