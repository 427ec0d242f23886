// Stable sorting, compiled once: std::stable_sort costs a second of compile time at each use.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "common/function_ref.hpp"

namespace scanfactor {

/// The indices below `count`, by ascending key. Those with equal keys keep their order.
std::vector<std::size_t> sorted_indices(std::size_t count, FunctionRef<double(std::size_t)> key_of);

/// Sorts by ascending `key_of(item)`, which is a number. Items with equal keys keep their order.
template <class T, class KeyOf>
void sort_by(std::vector<T>& items, const KeyOf& key_of) {
  std::vector<T> sorted;
  sorted.reserve(items.size());
  const auto order = sorted_indices(items.size(), [&](std::size_t i) { return static_cast<double>(key_of(items[i])); });
  for (const std::size_t index : order) sorted.push_back(std::move(items[index]));
  items.swap(sorted);
}

template <class T, class KeyOf>
void sort_descending_by(std::vector<T>& items, const KeyOf& key_of) {
  sort_by(items, [&](const T& item) { return -static_cast<double>(key_of(item)); });
}

}  // namespace scanfactor
