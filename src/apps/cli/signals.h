#pragma once

#include <stop_token>

namespace plunge {

// From now on Ctrl-C, SIGTERM and SIGHUP ask interruption() to stop. Work that does not end soon after is cut off,
// which every file that plunge writes can bear.
void catch_signals();
std::stop_token interruption();

// Ends the process by the signal that was caught, if one was, so that a calling shell stops too.
void pass_signal_on();

}  // namespace plunge
