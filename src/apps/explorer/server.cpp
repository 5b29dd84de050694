// The one file that includes httplib, which is slow to compile.
#include "apps/explorer/server.h"

#include <fmt/format.h>
#include <httplib.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <random>

#include "apps/explorer/page.h"
#include "core/base/digest.h"
#include "core/base/text.h"

namespace plunge::explorer {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* kLoopback = "127.0.0.1";
// The same from run to run, so that a bookmark finds the next explorer too.
constexpr int kUsualPort = 8642;
constexpr size_t kLargestRequest = 2 * kLargestTextFile, kLongestPath = 200;
// A browser keeps six connections open, and each holds a thread.
constexpr size_t kConnectionThreads = 24;
constexpr const char* kPagePolicy =
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; object-src 'none'";

std::string random_token() {
  std::random_device random("/dev/urandom");
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

// With a charset, httplib does not spend time on compressing scripts and JSON.
std::string media_type(const std::filesystem::path& file) {
  static const std::map<std::string, std::string> types = {{".html", "text/html; charset=utf-8"},
                                                           {".css", "text/css; charset=utf-8"},
                                                           {".js", "application/javascript; charset=utf-8"},
                                                           {".svg", "image/svg+xml"},
                                                           {".png", "image/png"},
                                                           {".gif", "image/gif"},
                                                           {".mp4", "video/mp4"},
                                                           {".webm", "video/webm"}};
  const auto found = types.find(file.extension());
  return found == types.end() ? "application/octet-stream" : found->second;
}

void send_reply(Reply reply, Response& response) {
  response.status = reply.status;
  response.body = std::move(reply.body);
  response.set_header("Content-Type", reply.is_json ? "application/json; charset=utf-8" : "application/octet-stream");
}

void send_page_file(const std::string& name, Response& response) {
  if (const std::optional<std::string_view> text = page_file(name))
    response.set_content(text->data(), text->size(), media_type(name));
  else
    response.status = 404;
}

// In pieces, and by ranges, as a video player asks for it.
void send_file(const std::filesystem::path& path, Response& response) {
  const auto file = std::make_shared<std::ifstream>(path, std::ios::binary);
  const auto provide = [file](size_t offset, size_t length, httplib::DataSink& sink) {
    std::array<char, 1 << 16> block{};
    file->seekg(static_cast<std::streamoff>(offset));
    file->read(block.data(), static_cast<std::streamsize>(std::min(length, block.size())));
    return file->gcount() > 0 && sink.write(block.data(), file->gcount());
  };
  response.set_header("Accept-Ranges", "bytes");
  response.set_content_provider(std::filesystem::file_size(path), media_type(path), provide);
}

}  // namespace

class Server::Implementation {
 public:
  Implementation(Actions& actions, std::optional<int> port) : actions_(actions) {
    configure();
    add_routes();
    port_ = port.value_or(kUsualPort);
    if (port_ != 0 && http_.bind_to_port(kLoopback, port_)) return;
    port_ = port.value_or(0) == 0 ? http_.bind_to_any_port(kLoopback) : -1;
    if (port_ < 0)
      throw std::runtime_error(fmt::format("cannot listen on port {}; choose another with --port", port.value_or(0)));
  }

  std::string url() const { return fmt::format("http://{}:{}{}", kLoopback, port_, root_); }

  void run(const std::stop_token& stop) {
    const std::stop_callback on_stop(stop, [this] {
      http_.stop();
      actions_.close();
    });
    if (!stop.stop_requested()) http_.listen_after_bind();
  }

 private:
  void configure() {
    http_.new_task_queue = [] { return new httplib::ThreadPool(kConnectionThreads); };
    // httplib's own choice, SO_REUSEPORT, would let two explorers share a port.
    http_.set_socket_options([](socket_t socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    http_.set_tcp_nodelay(true).set_keep_alive_timeout(1).set_keep_alive_max_count(1000);
    http_.set_payload_max_length(kLargestRequest);
    http_.set_default_headers({{"Content-Security-Policy", kPagePolicy},
                               {"Cache-Control", "no-store"},
                               {"Cross-Origin-Resource-Policy", "same-origin"},
                               {"Referrer-Policy", "same-origin"},
                               {"X-Content-Type-Options", "nosniff"}});
    http_.set_pre_routing_handler([this](const Request& request, Response& response) {
      using enum httplib::Server::HandlerResponse;
      return turn_away(request, response) ? Handled : Unhandled;
    });
  }

  void add_routes() {
    http_.Post(root_ + "import", [](const Request& request, Response& response) {
      send_reply(Actions::import(request.get_param_value("name"), request.body), response);
    });
    http_.Post(root_ + "([a-z]+)", [this](const Request& request, Response& response) {
      send_reply(actions_.call(request.matches.str(1), request.body), response);
    });
    http_.Get(root_ + "product", [this](const Request& /*request*/, Response& response) {
      if (const auto product = actions_.product(); product && std::filesystem::is_regular_file(*product))
        send_file(*product, response);
      else
        response.status = 404;
    });
    http_.Get(root_ + "(.*)", [](const Request& request, Response& response) {
      send_page_file(request.matches.length(1) == 0 ? "index.html" : request.matches.str(1), response);
    });
  }

  // Another site's page gives itself away by its Origin, or by its Host if it has pointed its own name at loopback.
  bool is_from_here(const Request& request) const {
    const std::string host = lower_case(request.get_header_value("Host"));
    const std::string port = port_ == 80 ? "" : fmt::format(":{}", port_);
    return (host == kLoopback + port || host == "localhost" + port) &&
           (!request.has_header("Origin") || request.get_header_value("Origin") == "http://" + host);
  }

  // Before any of the body is read.
  bool turn_away(const Request& request, Response& response) const {
    const auto refuse = [&response](int status, const char* why) {
      send_reply(failure(status, why), response);
      response.set_header("Connection", "close");
      return true;
    };
    if (!is_from_here(request)) return refuse(403, "the explorer answers only its own page");
    // As digests, so that the time taken says nothing of how much of the token was right.
    if (Digest::of(request.path.substr(0, root_.size())) != Digest::of(root_)) {
      if (request.method != "GET") return refuse(403, "this page belongs to an explorer that has ended");
      const bool is_script = request.path == "/expired.js";
      response.status = is_script ? 200 : 403;
      send_page_file(is_script ? "expired.js" : "expired.html", response);
      return true;
    }
    if (request.path.size() > kLongestPath) return refuse(414, "the path is too long");
    // httplib puts no limit on a body that is chunked, compressed or of no stated length.
    if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
        (request.method != "GET" && request.method != "HEAD" && !request.has_header("Content-Length")))
      return refuse(411, "a request must be sent as it is, with its length");
    if (std::strtoull(request.get_header_value("Content-Length").c_str(), nullptr, 10) > kLargestRequest)
      return refuse(413, "the request is too large");
    return false;
  }

  Actions& actions_;
  const std::string root_ = "/" + random_token() + "/";
  int port_ = 0;
  httplib::Server http_;
};

Server::Server(Actions& actions, std::optional<int> port)
    : implementation_(std::make_unique<Implementation>(actions, port)) {}

Server::~Server() = default;

std::string Server::url() const { return implementation_->url(); }

void Server::run(const std::stop_token& stop) { implementation_->run(stop); }

}  // namespace plunge::explorer
