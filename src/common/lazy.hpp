// Values that are built on first use, so that a method pays only for the normals, maps and levels that it reads.
#pragma once

#include <map>
#include <mutex>
#include <optional>

namespace scanfactor {

/// A value that the first thread to ask for it makes.
template <class T>
class Lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    const std::lock_guard lock(mutex_);
    if (!value_) value_.emplace(make());
    return *value_;
  }

  /// Null if it has not been made.
  const T* peek() const {
    const std::lock_guard lock(mutex_);
    return value_ ? &*value_ : nullptr;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::optional<T> value_;
};

/// One lazy value for each key.
template <class Key, class T>
class LazyMap {
 public:
  template <class Make>
  const T& get(const Key& key, const Make& make) const {
    std::unique_lock lock(mutex_);
    const Lazy<T>& entry = entries_[key];
    lock.unlock();
    return entry.get(make);
  }

  template <class Visit>
  void for_each_made(const Visit& visit) const {
    const std::lock_guard lock(mutex_);
    for (const auto& [key, entry] : entries_) {
      if (const T* value = entry.peek()) visit(*value);
    }
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<Key, Lazy<T>> entries_;
};

}  // namespace scanfactor
