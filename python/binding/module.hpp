// The compiled half of the package: plain functions, each of which converts its arguments and runs without the GIL.
// python/scanfactor gives them their signatures, classes and documentation.
#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "options.hpp"

namespace scanfactor::python {

using Path = std::filesystem::path;
using Observer = std::function<void(const Progress&)>;

/// Runs `work` so that Ctrl-C stops it. `observe` may be empty.
void run_long(const Observer& observe, const std::function<void()>& work);

class Binder {
 public:
  using Names = std::vector<std::string>;

  explicit Binder(nb::module_& module) : module_(module) {}

  /// `names` are those of the parameters, for errors.
  template <class Function>
  void add(const std::string& name, const Names& names, Function function) const {
    add_converted(name, names, std::function(function), false);
  }
  /// For work that may take long. In Python it has `on_progress` as one more parameter.
  template <class Function>
  void add_long(const std::string& name, const Names& names, Function function) const {
    add_converted(name, names, std::function(function), true);
  }

 private:
  using Call = std::function<nb::object(const nb::args&, const Names&,
                                        const std::function<void(const std::function<void()>&)>& run)>;
  void define(const std::string& name, const Names& names, Call call, bool is_long) const;

  template <class Result, class... Parameters>
  void add_converted(const std::string& name, const Names& names, std::function<Result(Parameters...)> function,
                     bool is_long) const {
    if (names.size() != sizeof...(Parameters)) throw std::logic_error(name + " has another number of parameters");
    const auto call = [function = std::move(function)](const nb::args& given, const Names& known, const auto& run) {
      return converted(function, given, known, run, std::index_sequence_for<Parameters...>());
    };
    define(name, names, call, is_long);
  }

  template <class Result, class... Parameters, class Run, std::size_t... i>
  static nb::object converted(const std::function<Result(Parameters...)>& function, const nb::args& given,
                              const Names& names, const Run& run, std::index_sequence<i...> /*places*/) {
    std::tuple<Argument<Parameters>...> arguments{from_python<Argument<Parameters>>(given[i], names[i])...};
    if constexpr (std::is_void_v<Result>) {
      run([&] { function(std::move(std::get<i>(arguments))...); });
      return nb::none();
    } else {
      std::vector<Result> result;
      run([&] { result.push_back(function(std::move(std::get<i>(arguments))...)); });
      return to_python<Result>(std::move(result[0]));
    }
  }

  nb::module_& module_;
};

/// An object that changes. Without the GIL, a lock keeps Python's threads from using it at once: `held->track(...)`
/// holds it to the end of the statement.
template <class T>
class Held {
  struct Shared {
    explicit Shared(T&& moved) : value(std::move(moved)) {}
    T value;
    std::mutex mutex;
    std::atomic<std::thread::id> user = std::thread::id();
  };

 public:
  class Use {
   public:
    explicit Use(Shared& shared) : shared_(shared) {
      if (shared.user == std::this_thread::get_id())
        throw std::runtime_error("a callback cannot use the object that calls it");
      shared.mutex.lock();
      shared.user = std::this_thread::get_id();
    }
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;
    ~Use() {
      shared_.user = std::thread::id();
      shared_.mutex.unlock();
    }
    T* operator->() const { return &shared_.value; }

   private:
    Shared& shared_;
  };

  explicit Held(T value) : shared_(std::make_shared<Shared>(std::move(value))) {}
  Use operator->() const { return Use(*shared_); }

 private:
  std::shared_ptr<Shared> shared_;
};

/// What Odometry, Localizer and Slam have in common, as "Odometry_track" and so on.
template <class Follower>
void bind_following(const Binder& binder) {
  using Self = const Held<Follower>&;
  const std::string type = handle_class<Held<Follower>>;
  binder.add(type + "_track", {"self", "scan", "stamp"},
             [](Self self, const Cloud& scan, std::optional<double> stamp) { return self->track(scan, stamp); });
  binder.add(
      type + "_predict", {"self", "T_world_sensor", "covariance"},
      [](Self self, const Pose& pose, const std::optional<Matrix6>& covariance) { self->predict(pose, covariance); });
  binder.add(type + "_add_imu", {"self", "sample"}, [](Self self, const ImuSample& sample) { self->add_imu(sample); });
  binder.add(type + "_pose_at", {"self", "stamp"}, [](Self self, double stamp) { return self->pose_at(stamp); });
}

void bind_files(const Binder& binder);
void bind_geometry(const Binder& binder);
void bind_matching(const Binder& binder);
void bind_odometry(const Binder& binder);
void bind_graph(const Binder& binder);

}  // namespace scanfactor::python
