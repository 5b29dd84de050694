#pragma once

namespace plunge {

// Keeps libav's messages off stderr, and for the errors that encode/ throws. It holds for the whole process, so call it
// from main(), before any thread starts.
void capture_libav_log();

}  // namespace plunge
