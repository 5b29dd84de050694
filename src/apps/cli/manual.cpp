#include "apps/cli/manual.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace plunge {
namespace {

constexpr std::string_view kPurpose = "fractal zoom videos from a short YAML scene";
constexpr size_t kColumns = 100;

std::vector<Example> first_steps() {
  return {{"new zoom.yaml", "write a scene to start from"},
          {"render zoom.yaml --draft", "take a quick look"},
          {"render zoom.yaml", "make zoom.mp4; the same command carries on after any interruption"}};
}

std::string spelling(const Option& option) {
  const std::string letter = option.letter != 0 ? fmt::format("-{}, ", option.letter) : "";
  return letter + option.name + (option.value.empty() || option.positional() ? "" : " " + option.value);
}

std::string usage(const Command& command) {
  std::string line = "plunge " + command.name;
  for (const Option& option : command.options) {
    const std::string word = option.name + (option.repeated ? "..." : "");
    if (option.positional()) {
      line += option.required ? " " + word : " [" + word + "]";
    } else if (option.required) {
      line += " " + word + " " + option.value;
    }
  }
  const bool more =
      std::ranges::any_of(command.options, [](const Option& o) { return !o.positional() && !o.required; });
  return line + (more ? " [options]" : "");
}

// `head`, then `text` wrapped into a column that starts at `indent`.
std::string hanging(std::string head, size_t indent, const std::string& text) {
  std::string lines;
  std::string line = std::move(head);
  line.resize(std::max(indent, line.size()), ' ');
  std::istringstream words(text);
  std::string gap = line.size() > indent ? " " : "";
  for (std::string word; words >> word; gap = " ") {
    if (line.size() > indent && line.size() + 1 + word.size() > kColumns) {
      lines += line + "\n";
      line = std::string(indent, ' ') + word;
    } else {
      line += gap + word;
    }
  }
  return lines + line + "\n";
}

std::string examples_help(const std::vector<Example>& examples) {
  std::string text = examples.empty() ? "" : "\nExamples:\n";
  for (const Example& example : examples) text += "  plunge " + example.line + "\n" + hanging("", 6, example.effect);
  return text;
}

std::string roff(std::string_view text) {
  std::string escaped = "\\&";  // A line may now start with a full stop or a quote.
  for (const char letter : text) {
    switch (letter) {
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      default:
        escaped += letter;
    }
  }
  return escaped;
}

std::string roff_item(std::string_view head, std::string_view text) {
  return fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(head), roff(text));
}

std::string roff_examples(const std::vector<Example>& examples) {
  std::string text;
  for (const Example& example : examples) text += roff_item("plunge " + example.line, example.effect);
  return text;
}

// One arm of the completion function's `case`.
std::string completion_arm(const Command& command) {
  std::string words = "--help", folders, others;
  for (const Option& option : command.options) {
    if (option.positional()) continue;
    words += " " + option.name;
    if (option.value.empty() || option.value.starts_with("FILE") || option.value == "OUT") continue;
    (option.value == "DIR" ? folders : others) += " " + option.name;
  }
  return fmt::format("    {}) options='{}' folders='{} ' others='{} ' ;;\n", command.name, words, folders, others);
}

}  // namespace

std::string program_help() {
  std::string text = fmt::format("plunge: {}\n\nUsage: plunge COMMAND [arguments]\n\nCommands:\n", kPurpose);
  for (const Command& command : commands()) text += hanging("  " + command.name, 14, command.summary);
  return text + examples_help(first_steps()) + "\n`plunge COMMAND --help` says more; `plunge --version` the release.\n";
}

std::string command_help(const Command& command) {
  std::string text = fmt::format("{}\n\nUsage: {}\n\n", command.summary, usage(command));
  if (!command.description.empty()) text += hanging("", 0, command.description) + "\n";
  for (const Option& option : command.options) text += hanging("  " + spelling(option), 24, option.help);
  return text + hanging("  -q, --quiet", 24, "Log only warnings and errors") + examples_help(command.examples);
}

std::string man_page() {
  std::string page = fmt::format(
      ".TH PLUNGE 1 \"\" \"plunge {}\" \"User Commands\"\n.SH NAME\nplunge \\- {}\n"
      ".SH SYNOPSIS\n\\fBplunge\\fR \\fICOMMAND\\fR [\\fIarguments\\fR]\n.SH DESCRIPTION\n"
      "Results go to standard output; logs and progress go to standard error.\n"
      "Every command takes \\fB\\-\\-help\\fR, and \\fB\\-\\-quiet\\fR to log only warnings and errors.\n"
      "{}.SH COMMANDS\n",
      PLUNGE_VERSION, kPurpose, roff_examples(first_steps()));
  for (const Command& command : commands()) {
    page += fmt::format(".SS {}\n{}. {}\n", roff(usage(command)), roff(command.summary), roff(command.description));
    for (const Option& option : command.options) page += roff_item(spelling(option), option.help);
    if (!command.examples.empty()) page += ".PP\nExamples:\n" + roff_examples(command.examples);
  }
  return page + ".SH EXIT STATUS\n0 on success, 2 for a bad scene or argument, 1 for any other failure.\n.SH FILES\n" +
         roff_item("/usr/share/doc/plunge", "The manual, with the reference for scene files.") +
         roff_item("/usr/share/plunge", "Example scenes, and a JSON Schema for editors.");
}

std::string bash_completion() {
  std::string names, arms;
  for (const Command& command : commands()) {
    names += command.name + " ";
    arms += completion_arm(command);
  }
  return fmt::format(R"(# Bash completion for plunge. Where it offers nothing, bash offers file names.
_plunge() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} options folders others
  COMPREPLY=()
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    mapfile -t COMPREPLY < <(compgen -W '{}--help --version' -- "$word")
  elif [[ $folders == *" $previous "* ]]; then
    compopt +o default -o dirnames
  elif [[ $others == *" $previous "* ]]; then
    compopt +o default
  elif [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$options --quiet" -- "$word")
  fi
}}
complete -o default -F _plunge plunge
)",
                     arms, names);
}

}  // namespace plunge
