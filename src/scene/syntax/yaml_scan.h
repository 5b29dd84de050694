#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace plunge {

// A pass over YAML before yaml-cpp reads it. yaml-cpp lets an unclosed quote swallow the keys after it, blames most
// slips on the place where it gives up, and misreads a few escapes.
struct YamlScan {
  struct Slip {
    int line;
    std::string problem;
  };

  std::string text;            // With those escapes spelt another way. Every value begins at the byte where it did.
  std::optional<Slip> slip{};  // The first thing that looks wrong.
  bool is_broken = false;      // Whatever yaml-cpp may say. Otherwise the slip only explains a failure.
};

YamlScan scan_yaml(std::string_view text);

// Where the quote at `at` is closed, or else the end of the text.
size_t closing_quote(std::string_view text, size_t at);

}  // namespace plunge
