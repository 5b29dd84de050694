#pragma once

#include <cerrno>
#include <new>
#include <stdexcept>
#include <string>
#include <system_error>

namespace plunge {

// A failure to get memory. Its message is what needed it, such as "the encoder".
class OutOfMemory : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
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
