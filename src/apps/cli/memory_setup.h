#pragma once

#include <string>

// How the whole process gets memory, and what it says when there is none.
namespace plunge {

// Tunes malloc, and gives a message to the failures that cannot be caught. Call it before any thread starts.
void set_up_memory();
// The limit that applied when the run began, and what to try. It continues the message of an OutOfMemory.
const std::string& memory_advice();

}  // namespace plunge
