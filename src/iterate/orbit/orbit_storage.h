#pragma once

#include <cstdint>

#include "core/storage/blob_store.h"

namespace plunge {

// Where a reference orbit may be kept.
struct OrbitStorage {
  BlobStore* store = nullptr;
  int64_t memory = 0;  // Bytes; 0 is what the machine has free.
};

}  // namespace plunge
