// A narrow front on CLI11, which is slow to compile and so is included in one file only.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace CLI {
class App;
}

namespace scanfactor::cli {

enum class Exit { trusted = 0, untrusted = 1, bad_input = 2 };

/// Binds a command's arguments to variables. A name without dashes is positional.
class Flags {
 public:
  explicit Flags(CLI::App& command) : command_(command) {}

  /// T is std::string, int, double, std::optional<int> or std::optional<double>. The help shows T's present value.
  template <class T>
  void option(const std::string& name, T& value, const std::string& help);
  /// `set` is called with the text, if one is given.
  void text(const std::string& name, const std::function<void(const std::string&)>& set, const std::string& help);
  void required(const std::string& name, std::string& value, const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);
  /// It turns `value` off.
  void negated_flag(const std::string& name, bool& value, const std::string& help);
  /// Options declared from here on are listed under this heading.
  void heading(const std::string& title);

  /// One word out of `words`, a list of (word, value) pairs.
  template <class T, class Words>
  void choice(const std::string& name, T& value, const Words& words, const std::string& help) {
    std::string present;
    for (const auto& [word, meaning] : words) {
      if (value == meaning) present = word;
    }
    add_choice(name, spellings(words), present, false, help,
               [&value, words](std::size_t i) { value = words[i].second; });
  }

  /// Several words out of `words`, separated by commas. `choose` is called with the value of each.
  template <class Words, class Choose>
  void choices(const std::string& name, const Words& words, const std::string& help, Choose choose) {
    add_choice(name, spellings(words), "", true, help, [choose, words](std::size_t i) { choose(words[i].second); });
  }

 private:
  template <class Words>
  static std::vector<std::string> spellings(const Words& words) {
    std::vector<std::string> all;
    all.reserve(words.size());
    for (const auto& entry : words) all.emplace_back(entry.first);
    return all;
  }
  void add_choice(const std::string& name, const std::vector<std::string>& words, const std::string& present,
                  bool several, const std::string& help, const std::function<void(std::size_t)>& choose);

  CLI::App& command_;
};

/// Throws std::invalid_argument, naming the flag, unless its value is finite and `holds`.
void require_flag(bool holds, const std::string& flag, double value, const std::string& rule);

/// So many numbers with commas between them. Throws std::invalid_argument, which says that the flag must be `form`.
std::vector<double> numbers_in(const std::string& text, std::size_t count, const std::string& flag,
                               const std::string& form);

class Command {
 public:
  virtual ~Command() = default;
  virtual std::string name() const = 0;
  virtual std::string summary() const = 0;
  virtual void declare(Flags& flags) = 0;
  /// Whatever it throws is printed as bad input.
  virtual Exit run() = 0;
};

Exit run_command_line(const std::vector<std::unique_ptr<Command>>& commands, int argc, char** argv);

}  // namespace scanfactor::cli
