#pragma once

#include <string>

#include "apps/cli/command.h"

namespace plunge {

// The declared commands, told four ways.
std::string program_help();
std::string command_help(const Command& command);
std::string man_page();
std::string bash_completion();

}  // namespace plunge
