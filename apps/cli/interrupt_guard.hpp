// Ctrl-C as a request to stop, so that a run can still write what it has.
#pragma once

#include <csignal>

namespace scanfactor::cli {

/// While it lives, SIGINT and SIGTERM only ask for a stop. A second one ends the program.
class InterruptGuard {
 public:
  InterruptGuard() : on_interrupt_(std::signal(SIGINT, note)), on_termination_(std::signal(SIGTERM, note)) {}
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard() {
    std::signal(SIGINT, on_interrupt_);
    std::signal(SIGTERM, on_termination_);
  }

  static bool is_stop_wanted() { return interrupted_ != 0; }

 private:
  static void note(int signal) {
    interrupted_ = 1;
    std::signal(signal, SIG_DFL);
  }

  static inline volatile std::sig_atomic_t interrupted_ = 0;
  void (*on_interrupt_)(int);
  void (*on_termination_)(int);
};

}  // namespace scanfactor::cli
