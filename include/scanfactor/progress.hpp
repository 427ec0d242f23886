// Watching long work, such as refine() or Slam::finish(), and stopping it.
//
//     with_progress([&](const Progress& progress) { if (cancelled) throw Cancelled(); },
//                   [&] { result = refine(scans, initial); });
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace scanfactor {

struct Progress {
  std::string_view task = "matching";  ///< For people to read. It lasts as long as the program.
  std::size_t done = 0;
  std::size_t total = 0;  ///< 0 if it is not known.
};

/// Runs `work`, and between the library's steps calls `observe`: on this thread, and up to thousands of times a second.
/// What it throws ends the work and comes out here. Scans, and a Slam that was in finish(), can then be used again; an
/// object that was in track(), add() or insert() cannot. An empty `observe` hides the work from an outer one.
void with_progress(const std::function<void(const Progress&)>& observe, const std::function<void()>& work);

}  // namespace scanfactor
