#include "apps/explorer/actions.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "apps/explorer/composing.h"
#include "apps/explorer/document.h"
#include "apps/explorer/messages.h"
#include "apps/explorer/rhythm_cache.h"
#include "apps/explorer/surveyor.h"
#include "authoring/compose/style.h"
#include "authoring/import/import.h"
#include "core/base/machine.h"
#include "core/base/text.h"
#include "iterate/opencl/open_device.h"
#include "scene/edit/scene_editor.h"
#include "scene/model/choices.h"
#include "scene/model/keys.h"
#include "scene/plan/signals.h"
#include "scene/syntax/values.h"
#include "video/job/render.h"
#include "video/job/still.h"
#include "video/music/snap.h"

namespace plunge::explorer {
namespace {

constexpr int kLargestPictureSide = 4096;
constexpr int64_t kLargestPictureArea = 3840 * 2160, kLargestStillArea = 16384 * 16384;
constexpr int64_t kLargestViewCache = int64_t{256} << 20, kSmallCache = int64_t{8} << 20;

Reply json_reply(const Json& json, int status = 200) {
  return {status, json.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

Reply reply_from(const std::function<Reply()>& work) {
  try {
    return work();
  } catch (const Json::exception& error) {
    return failure(400, "the request is malformed: " + excerpt(error.what(), 200));
  } catch (const Conflict& error) {
    return failure(409, error.what());
  } catch (const Cancelled& error) {
    return failure(410, error.what());
  } catch (const InputError& error) {
    return failure(422, error.what());
  } catch (const std::exception& error) {
    return failure(500, error.what());
  }
}

const std::string& text_at(const Json& json, const char* key) { return json.at(key).get_ref<const std::string&>(); }

int whole_at(const Json& json, const char* key, int least, int most) {
  return static_cast<int>(read_number(json.at(key), key, least, most));
}

void apply_edit(const Json& edit, SceneEditor& editor) {
  const std::string& kind = text_at(edit, "kind");
  const auto path = edit.at("path").get<SceneEditor::Path>();
  if (kind == "set") return editor.set(path, text_at(edit, "value"));
  if (kind == "section") return editor.set_unless_map(path, text_at(edit, "value"));
  if (kind == "replace") return editor.replace(path, text_at(edit, "key"), text_at(edit, "value"));
  if (kind == "erase") return editor.erase(path);
  if (kind == "insert") return editor.insert(path, edit.at("fields").get<SceneEditor::Fields>());
  if (kind == "move") return editor.move(path, edit.at("index").get<size_t>());
  throw InputError("there is no edit called " + excerpt(kind));
}

}  // namespace

Reply failure(int status, std::string_view message) { return json_reply({{"error", message}}, status); }

class Actions::Implementation {
 public:
  Implementation(const std::filesystem::path& scene, const std::vector<std::string>& overrides,
                 const DeviceChoice& choice, const std::shared_ptr<Device>& device)
      : document(scene, overrides), device_(choice) {
    viewports_.try_emplace("view", std::min(kLargestViewCache, usable_memory() / 8), device);
    for (const char* name : {"julia", "thumbnail", "looks", "compose", "search"})
      viewports_.try_emplace(name, kSmallCache, device);
  }

  Reply call(std::string_view action, const Json& request) {
    if (action == "picture") return picture(request);
    if (action == "tune") return json_reply(tuning_json(viewport(request).tune(view_request(request))));
    if (action == "minibrot") return json_reply(minibrot(request));
    if (action == "unskew") return json_reply({{"view", view_json(viewport(request).unskewed(view_request(request)))}});
    if (action == "double") {
      const double reach = read_number(request.at("reach"), "the reach", 1, 1e6);
      return json_reply(doubled_json(viewport(request), view_request(request), reach));
    }
    if (action == "compose") return json_reply(composing_.compose(request, *read_scene(request)));
    if (action == "open") return json_reply(open());
    if (action == "outline") return json_reply(outline(request));
    if (action == "moment") return json_reply(moment(request));
    if (action == "edit") return json_reply(edit(request));
    if (action == "rhythm") return json_reply(rhythm(request));
    if (action == "snap") return json_reply(snap(request));
    if (action == "save")
      return json_reply({{"stamp", document.save(text_at(request, "text"), text_at(request, "stamp"))}});
    if (action == "rest")
      rest(request);
    else if (action == "render")
      render(request);
    else if (action == "still")
      still(request);
    else if (action == "stop")
      job.stop();
    else if (action != "status")
      return failure(404, "there is no such action");
    return json_reply(status());
  }

  void close() {
    job.stop();
    rhythms_.stop();
    composing_.stop_earlier_work();
    for (auto& [name, one] : viewports_) one.rest();
  }

  Document document;
  JobSlot job;

 private:
  Viewport& viewport(const Json& request) {
    const auto found = viewports_.find(text_at(request, "viewport"));
    if (found == viewports_.end()) throw InputError("there is no such viewport");
    return found->second;
  }

  void rest(const Json& request) {
    viewport(request).rest();
    if (text_at(request, "viewport") == "compose") composing_.stop_earlier_work();
  }

  std::shared_ptr<const Song> song_of(const Scene& scene) {
    return rhythms_.get(music_of(scene), bands_followed(scene));
  }

  std::shared_ptr<const Scene> read_scene(const Json& request) {
    auto parsed = std::make_shared<Scene>(document.parse(text_at(request, "text")));
    if (follows_music(*parsed)) parsed->song = song_of(*parsed);
    const std::scoped_lock lock(scene_mutex_);
    return scene_ = std::move(parsed);
  }
  // Most requests repeat the last one's text.
  std::shared_ptr<const Scene> scene(const Json& request) {
    if (const std::scoped_lock lock(scene_mutex_); scene_ && scene_->text == text_at(request, "text")) return scene_;
    return read_scene(request);
  }
  ViewRequest view_request(const Json& request) { return read_view_request(request, scene(request)); }

  Json open() const {
    const Document::Version version = document.read();
    const Key& fractal = *std::ranges::find(scene_keys().keys, "fractal", &Key::name);
    return {{"name", document.name()},
            {"text", version.text},
            {"stamp", version.stamp},
            {"types", fractal.keys.front().choices},
            {"families", names_in(kFamilies)},
            {"palettes", palettes_json()},
            {"looks", looks_json()},
            {"parameters", parameters_json()},
            {"styles", names_in(compose::kStyles)}};
  }

  Json status() const {
    Json surveys = Json::array();
    for (const Digest& key : surveyor_.finished()) surveys.push_back(key.hex());
    return {{"stamp", document.stamp()}, {"surveys", surveys}, {"job", job_json(job.state())}};
  }

  Json outline(const Json& request) {
    const std::shared_ptr<const Scene> read = read_scene(request);
    surveyor_.start(read);
    Json outline = outline_json(*read, surveyor_.find(survey_key(*read)).get());
    Json& driven = outline["driven"] = Json::array();
    for (const Drive& drive : read->drive) driven.push_back(drive.track);
    return outline;
  }

  Json moment(const Json& request) {
    const std::shared_ptr<const Scene> read = scene(request);
    const double time = read_number(request.at("time"), "the time", 0, kLongestTime);
    const std::shared_ptr<const Survey> survey = surveyor_.find(survey_key(*read));
    const Plan plan(*read, survey ? *survey : Survey());
    const bool probed = survey && (read->density || !survey->probes.empty());
    return {{"moment", moment_json(plan, time)},
            {"tuning", probed ? tuning_json(Tuning::planned(plan, *survey, time)) : Json()}};
  }

  Json edit(const Json& request) const {
    SceneEditor editor(text_at(request, "text"), document.name());
    for (const Json& one : request.at("edits")) apply_edit(one, editor);
    return {{"text", editor.text()}};
  }

  Json rhythm(const Json& request) {
    const std::shared_ptr<const Scene> read = read_scene(request);
    return rhythm_json(*song_of(*read), music_of(*read));
  }

  Json snap(const Json& request) {
    const std::shared_ptr<const Scene> read = read_scene(request);
    const SnappedScene snapped = snap_scene(*read, song_of(*read)->beats);
    return {{"text", snapped.yaml}, {"moved", snapped.moved}, {"warnings", snapped.warnings}};
  }

  Reply picture(const Json& request) {
    const Size size{whole_at(request, "width", 1, kLargestPictureSide),
                    whole_at(request, "height", 1, kLargestPictureSide)};
    const int samples = whole_at(request, "samples", 1, 4);
    if (size.area() * samples > kLargestPictureArea)
      throw InputError(fmt::format("a picture may have at most {} samples", kLargestPictureArea));
    return {.body = viewport(request).draw(view_request(request), size, samples), .is_json = false};
  }

  Json minibrot(const Json& request) {
    const std::optional<Minibrot> found =
        viewport(request).find(view_request(request), whole_at(request, "skip", 0, 100));
    if (!found)
      throw InputError("no minibrot was found near this view; aim at the edge of the set, or raise the dwell");
    const View view = View::at(found->center, Decimal::significant(found->radius, 3).to_floatexp(), 0, found->skew);
    return {{"period", found->period}, {"view", view_json(view)}};
  }

  void render(const Json& request) {
    RenderRequest film{.scene = *read_scene(request), .variant = {.draft = request.at("draft").get<bool>()}};
    film.device = device_;
    film.output = document.beside(default_output(film.scene, film.variant));
    document.beside(work_folder_for(film.output, {}));
    job.start(film.variant.draft ? "draft" : "film", film.output,
              [film](const Watcher& watcher) { render_unless_finished(film, watcher); });
  }

  // With a time it is the film's own picture. Without, it is the view on screen, in the colours that it has there.
  void still(const Json& request) {
    const ViewRequest wanted = view_request(request);
    if (wanted.scene->video.size.area() > kLargestStillArea)
      throw InputError("a picture as large as this is a job for `plunge still`");
    StillRequest picture{.scene = *wanted.scene, .output = document.unused_name(".png"), .device = device_};
    document.beside(work_folder_for(picture.output, {}));
    if (const Json& time = request.at("time"); !time.is_null()) {
      picture.time = read_number(time, "the time", 0, kLongestTime);
    } else {
      picture.scene = wanted.as_scene();
      picture.time = std::min(wanted.look_time, picture.scene.keyframes.back().time);
      picture.curve = std::make_shared<const PhaseCurve>(wanted.tuning.goals);
    }
    job.start("still", picture.output, [picture](const Watcher& watcher) { render_still(picture, watcher); });
  }

  DeviceChoice device_;
  std::map<std::string, Viewport> viewports_;
  Surveyor surveyor_;
  Composing composing_;
  RhythmCache rhythms_;
  std::mutex scene_mutex_;
  std::shared_ptr<const Scene> scene_;
};

Actions::Actions(const std::filesystem::path& scene, const std::vector<std::string>& overrides,
                 const DeviceChoice& device, const std::function<void(std::string_view)>& note)
    : implementation_(std::make_unique<Implementation>(scene, overrides, device, opencl::open_device(device, note))) {}

Actions::~Actions() = default;

Reply Actions::call(std::string_view action, const std::string& body) {
  return reply_from([&] { return implementation_->call(action, Json::parse(body)); });
}

Reply Actions::import(const std::string& name, const std::string& bytes) {
  return reply_from([&] {
    const std::string extension = lower_case(std::filesystem::path(name).extension().string());
    const bool is_scene = extension == ".yaml" || extension == ".yml";
    const Imported imported = is_scene ? Imported{decode_text(bytes, name)} : import_bytes(bytes, name);
    return json_reply({{"text", imported.yaml}, {"warnings", imported.warnings}});
  });
}

std::optional<std::filesystem::path> Actions::product() const {
  const JobState state = implementation_->job.state();
  if (state.phase != JobState::Phase::kFinished || std::filesystem::is_symlink(state.output)) return std::nullopt;
  return state.output;
}

void Actions::close() { implementation_->close(); }

}  // namespace plunge::explorer
