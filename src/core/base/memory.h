#pragma once

#include <cerrno>
#include <new>
#include <stdexcept>
#include <string>
#include <system_error>

namespace plunge {

class OutOfMemory : public std::runtime_error {
 public:
  // `need` is what needed it, such as "the encoder".
  explicit OutOfMemory(const std::string& need) : std::runtime_error("out of memory for " + need) {}
};

// Runs `work`, and turns a std::bad_alloc into an OutOfMemory that names `need`. The innermost name wins.
template <class Work>
decltype(auto) needing_memory_for(const std::string& need, const Work& work) {
  const OutOfMemory failure(need);  // Made now, while there is memory to make it.
  try {
    return work();
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(failure);
  } catch (const std::system_error& error) {
    // A thread whose stack cannot be mapped fails with EAGAIN.
    if (error.code().value() == ENOMEM || error.code().value() == EAGAIN) throw OutOfMemory(failure);
    throw;
  }
}

}  // namespace plunge
