#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

namespace plunge {

// A 128-bit XXH3 hash. Stored formats use it, so the same input must give the same digest in every release.
struct Digest {
  uint64_t high = 0, low = 0;

  static Digest of(std::string_view bytes);
  std::string hex() const;
  auto operator<=>(const Digest&) const = default;
};

struct DigestHash {
  size_t operator()(const Digest& digest) const { return digest.low; }
};

// Builds the digest of a sequence of values. Other types join in by having `void hash_into(Hasher&) const`.
class Hasher {
 public:
  template <class... Values>
  Hasher& add(const Values&... values) {
    (add_one(values), ...);
    return *this;
  }
  Digest digest() const { return Digest::of(bytes_); }

 private:
  template <class Value>
  void add_one(const Value& value) {
    if constexpr (std::is_floating_point_v<Value>) {
      add_bytes(static_cast<double>(value) + 0.0);  // -0 and 0 are one value.
    } else if constexpr (std::is_integral_v<Value> || std::is_enum_v<Value>) {
      add_bytes(static_cast<int64_t>(value));
    } else if constexpr (std::is_same_v<Value, Digest>) {
      add(value.high, value.low);
    } else if constexpr (std::is_convertible_v<const Value&, std::string_view>) {
      const std::string_view text = value;
      add(text.size());
      bytes_ += text;
    } else {
      value.hash_into(*this);
    }
  }
  template <class Word>
  void add_bytes(Word word) {
    bytes_.append(reinterpret_cast<const char*>(&word), sizeof word);
  }

  std::string bytes_;
};

template <class... Values>
Digest digest_of(const Values&... values) {
  return Hasher().add(values...).digest();
}

}  // namespace plunge
