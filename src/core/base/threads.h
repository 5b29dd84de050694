#pragma once

#include <memory>

namespace plunge {

// While it lives, parallel work uses at most this many threads; 0 allows one for each processor, within
// the limits that are set on this process.
class ThreadLimit {
 public:
  explicit ThreadLimit(int threads);
  ~ThreadLimit();

 private:
  struct Control;
  std::unique_ptr<Control> control_;
};

// The threads that parallel work may use now.
int allowed_threads();

}  // namespace plunge
