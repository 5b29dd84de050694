#pragma once

#include <bit>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace plunge {

static_assert(std::endian::native == std::endian::little, "stored formats are little-endian");

// Appends plain values to a stored record.
class ByteWriter {
 public:
  template <class Value>
  void put(const Value& value) {
    put_all(std::span(&value, 1));
  }
  template <class Value>
  void put_all(std::span<Value> values) {
    static_assert(std::is_trivially_copyable_v<Value>);
    if (!values.empty()) bytes_.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  }
  void put_text(std::string_view text) {
    put(uint64_t{text.size()});
    bytes_ += text;
  }
  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

// Reads back what a ByteWriter wrote. Throws if the record is too short.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  template <class Value>
  Value get() {
    Value value{};
    get_all(std::span(&value, 1));
    return value;
  }
  template <class Value>
  void get_all(std::span<Value> values) {
    static_assert(std::is_trivially_copyable_v<Value>);
    if (!values.empty()) std::memcpy(values.data(), take(values.size_bytes()).data(), values.size_bytes());
  }
  std::string_view get_text() { return take(get<uint64_t>()); }
  bool done() const { return rest_.empty(); }

 private:
  std::string_view take(size_t count) {
    if (count > rest_.size()) throw std::runtime_error("a stored record is cut short");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace plunge
