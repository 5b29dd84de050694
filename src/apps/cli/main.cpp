// The one file that includes CLI11, which is slow to compile. Commands declare themselves through command.h.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdio>
#include <cstdlib>

#include "apps/cli/command.h"
#include "apps/cli/console.h"
#include "apps/cli/manual.h"
#include "apps/cli/memory_setup.h"
#include "apps/cli/signals.h"
#include "core/base/memory.h"
#include "core/base/vector_unit.h"
#include "video/encode/libav_log.h"

namespace plunge {
namespace {

constexpr int kFailure = 1, kBadInput = 2;

void declare(CLI::App& app, const Option& option) {
  const std::string names = (option.letter != 0 ? std::string{'-', option.letter, ','} : "") + option.name;
  if (option.value.empty() && !option.positional()) {
    app.add_flag(names)->disable_flag_override();
    return;
  }
  CLI::Option* const declared = app.add_option(names)->required(option.required);
  if (option.repeated && option.positional()) declared->expected(1, -1)->allow_extra_args();
  if (option.repeated && !option.positional()) declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

// `words` follow the command's name.
void run_command(const Command& command, std::vector<std::string> words) {
  CLI::App app;
  app.add_flag_callback("-q,--quiet", be_quiet);
  for (const Option& option : command.options) declare(app, option);
  try {
    std::reverse(words.begin(), words.end());
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    std::fputs(command_help(command).c_str(), stdout);
    return;
  } catch (const CLI::ParseError& error) {
    throw InputError("plunge " + command.name + ": " + error.what() + "; see `plunge " + command.name + " --help`");
  }
  Arguments::Values values;
  for (const Option& option : command.options) {
    const CLI::Option& parsed = *app.get_option(option.name);
    if (parsed.count() > 0) values[option.name] = parsed.results();
  }
  if (values.contains("--set") && values.count("SCENE") + values.count("MUSIC") == 0)
    throw InputError("--set changes a scene, so name one");
  needing_memory_for("`plunge " + command.name + "`", [&] { command.run(Arguments(std::move(values))); });
}

std::optional<std::string> text_about_program(const std::string& word) {
  if (word == "--help" || word == "-h" || word == "help") return program_help();
  if (word == "--version") return "plunge " PLUNGE_VERSION "\n";
  if (word == "--man-page") return man_page();
  if (word == "--bash-completion") return bash_completion();
  return std::nullopt;
}

void run(std::vector<std::string> words) {
  if (words.empty()) throw InputError(program_help());
  if (words.size() == 2 && words[0] == "help") words = {words[1], "--help"};
  if (const auto text = text_about_program(words[0])) {
    std::fputs(text->c_str(), stdout);
    return;
  }
  std::string names;
  for (const Command& command : commands()) {
    if (command.name == words[0]) return run_command(command, {words.begin() + 1, words.end()});
    names += (names.empty() ? "" : ", ") + command.name;
  }
  throw InputError("plunge has no command \"" + words[0] + "\"; it has " + names);
}

int exit_code_of_run(std::vector<std::string> words) {
  try {
    if (const char* unit = std::getenv("PLUNGE_VECTORS")) limit_vector_unit(unit);
    run(std::move(words));
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw std::runtime_error("cannot write to stdout");
    return 0;
  } catch (const InputError& error) {
    log_error(error.what());
    return kBadInput;
  } catch (const Cancelled&) {
    log_info("stopped");
    pass_signal_on();
  } catch (const OutOfMemory& error) {
    log_error(std::string("error: ") + error.what() + memory_advice());
  } catch (const std::exception& error) {
    log_error(std::string("error: ") + error.what());
  }
  return kFailure;
}

}  // namespace
}  // namespace plunge

int main(int argc, char** argv) {
  plunge::set_up_memory();
  plunge::capture_libav_log();
  setenv("SVT_LOG", "1", 0);  // Errors only. SVT-AV1 has no other switch for its chatter.
  plunge::catch_signals();
  return plunge::exit_code_of_run({argv + 1, argv + argc});
}
