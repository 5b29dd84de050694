#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "apps/explorer/actions.h"

namespace plunge::explorer {

// Serves the page and a actions on loopback, to those who know a random token.
class Server {
 public:
  // Port 0 is any that is free. Unnamed, it is the usual one if that is free. Throws if it cannot listen.
  Server(Actions& actions, std::optional<int> port);
  ~Server();

  // With the token.
  std::string url() const;
  void run(const std::stop_token& stop);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace plunge::explorer
