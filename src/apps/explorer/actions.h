#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "iterate/sampler/device_choice.h"

namespace plunge::explorer {

struct Reply {
  int status = 200;
  std::string body{};
  bool is_json = true;  // Or else pixels.
};

Reply failure(int status, std::string_view message);

// What the page can ask for, with nothing of HTTP but its status codes. The page holds the text that is being edited
// and sends it along, so tabs share only caches and the running job. Safe across threads.
class Actions {
 public:
  // See Document for the first two. The device draws the views and the jobs, and `note` takes what it has to say.
  Actions(const std::filesystem::path& scene, const std::vector<std::string>& overrides, const DeviceChoice& device,
          const std::function<void(std::string_view)>& note);
  ~Actions();

  // `body` is a JSON object. A failure is a reply with "error".
  Reply call(std::string_view action, const std::string& body);
  // The bytes of a file that was dropped on the page, as a scene's text.
  static Reply import(const std::string& name, const std::string& bytes);
  // What the last job made, if it finished.
  std::optional<std::filesystem::path> product() const;
  // Stops all work, so that calls return soon.
  void close();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace plunge::explorer
